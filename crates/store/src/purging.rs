//! Removing the values of a purged extension from what is stored outside the directory.

use formats::scim::without_extension;
use model::history::FieldChange;
use model::records::extension_field;
use rules::users::Purged;
use serde_json::Value;

use crate::erasure::ROWS_PER_UPDATE;
use crate::{Store, StoreResult, rows};

/// The fields of a person that hold a SCIM client's document: that of the leading source, and those of the others.
const WITH_DOCUMENTS: [&str; 2] = ["supply.document", "other_sources"];

impl Store {
    /// Removes an extension's values from the history, the reports of imports and the stored responses. It can be repeated.
    /// Returns whether the history had any.
    pub async fn purge_extension(&self, purged: &Purged) -> StoreResult<bool> {
        let name = purged.name().to_lowercase();
        let was_in_documents = self.purge_from_documents(&name).await?;
        let field = || ("field", rows::plain(extension_field(&name)));
        let having =
            "SELECT VALUE id FROM history WHERE fields.any(|$change| string::lowercase($change.field) = $field)";
        let entries = rows::items(self.run(having, [field()]).await?.pop().unwrap_or_default())?;
        for part in entries.chunks(ROWS_PER_UPDATE) {
            let update = "UPDATE $entries SET fields = fields.filter(|$change| string::lowercase($change.field) != $field) RETURN NONE";
            self.run(update, [("entries", rows::list(part.to_vec())), field()]).await?;
        }
        self.purge_from_runs(&extension_field(&name)).await?;
        let responses =
            "UPDATE receipt SET answer = '' WHERE string::contains(string::lowercase(answer), $name) RETURN NONE";
        self.run(responses, [("name", rows::plain(format!("\"{name}\":")))]).await?;
        Ok(was_in_documents || !entries.is_empty())
    }

    async fn purge_from_documents(&self, name: &str) -> StoreResult<bool> {
        let having = "SELECT VALUE id FROM history WHERE fields.any(|$change| $change.field IN $names)";
        let entries = self.run(having, [("names", rows::plain(WITH_DOCUMENTS))]).await?.pop().unwrap_or_default();
        let mut was_found = false;
        for part in rows::items(entries)?.chunks(ROWS_PER_UPDATE) {
            let stored: Vec<Vec<FieldChange>> =
                self.fetch("SELECT VALUE fields FROM $entries", [("entries", rows::list(part.to_vec()))]).await?;
            let mut changed = Vec::new();
            for (id, before) in part.iter().zip(stored) {
                let mut fields = before.clone();
                for change in fields.iter_mut().filter(|change| WITH_DOCUMENTS.contains(&change.field.as_str())) {
                    purge_documents(&mut change.before, name);
                    purge_documents(&mut change.after, name);
                }
                if fields != before {
                    changed.push(rows::object([("id", id.clone()), ("fields", rows::plain(fields))]));
                }
            }
            was_found |= !changed.is_empty();
            // The condition keeps an entry empty if its person has been erased since it was read.
            let update =
                "FOR $entry IN $changed { UPDATE $entry.id SET fields = $entry.fields WHERE fields != [] RETURN NONE }";
            self.run(update, [("changed", rows::list(changed))]).await?;
        }
        Ok(was_found)
    }
}

/// The value is a document, or a list of sources that each have one.
fn purge_documents(value: &mut Value, name: &str) {
    match value {
        Value::String(document) => without_extension(document, name).into_iter().for_each(|rest| *document = rest),
        Value::Array(sources) => {
            let documents = sources.iter_mut().filter_map(|source| source.pointer_mut("/link/document"));
            documents.for_each(|document| purge_documents(document, name));
        }
        _ => {}
    }
}
