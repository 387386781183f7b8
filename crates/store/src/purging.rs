//! Removing the values of a purged extension from what is stored outside the directory.

use formats::history_chain::WITH_DOCUMENTS;
use formats::scim::without_extension;
use model::history::Action;
use model::records::extension_field;
use rules::users::Purged;
use serde_json::Value;

use crate::erasure::ROWS_PER_UPDATE;
use crate::history::new_salt;
use crate::{AuditContext, HistoryEntry, Store, StoreResult, rows};

/// The entry that accounts for the values which the chain is going to miss. It is recorded before the first one goes.
struct Notice(Option<HistoryEntry>);

impl Notice {
    async fn record(&mut self, store: &Store) -> StoreResult<()> {
        match self.0.take() {
            Some(entry) => store.record_event(&entry, store.state().await?.revision).await,
            None => Ok(()),
        }
    }
}

impl Store {
    /// Removes an extension's values from the history, the reports of imports and the stored responses. It can be repeated.
    /// Returns whether the history had any.
    pub async fn purge_extension(&self, purged: &Purged, audit_context: &AuditContext) -> StoreResult<bool> {
        let name = purged.name().to_lowercase();
        self.run("UPDATE format:current SET last_removal = revision:current.revision RETURN NONE", []).await?;
        self.remove_start_up_cache();
        let event = HistoryEntry::of_event(Action::Purged, None, audit_context);
        let mut notice = Notice(Some(HistoryEntry { label: extension_field(&name), ..event }));
        let field = || ("field", rows::plain(extension_field(&name)));
        let having =
            "SELECT VALUE id FROM history WHERE fields.any(|$change| string::lowercase($change.field) = $field)";
        let entries = rows::items(self.run(having, [field()]).await?.pop().unwrap_or_default())?;
        // Only now, so that the notice is later than every entry that either search has found.
        self.purge_from_documents(&name, &mut notice).await?;
        for part in entries.chunks(ROWS_PER_UPDATE) {
            notice.record(self).await?;
            let update = "UPDATE $entries SET fields = fields.filter(|$change| string::lowercase($change.field) != $field) RETURN NONE";
            self.run(update, [("entries", rows::list(part.to_vec())), field()]).await?;
        }
        self.purge_from_runs(&extension_field(&name)).await?;
        let responses =
            "UPDATE receipt SET answer = '' WHERE string::contains(string::lowercase(answer), $name) RETURN NONE";
        self.run(responses, [("name", rows::plain(format!("\"{name}\":")))]).await?;
        Ok(notice.0.is_none())
    }

    async fn purge_from_documents(&self, name: &str, notice: &mut Notice) -> StoreResult<()> {
        let having = "SELECT VALUE id FROM history WHERE fields.any(|$change| $change.field IN $names)";
        let entries = self.run(having, [("names", rows::plain(WITH_DOCUMENTS))]).await?.pop().unwrap_or_default();
        for part in rows::items(entries)?.chunks(ROWS_PER_UPDATE) {
            let stored: Vec<Vec<Value>> =
                self.fetch("SELECT VALUE fields FROM $entries", [("entries", rows::list(part.to_vec()))]).await?;
            let mut changed = Vec::new();
            for (id, before) in part.iter().zip(stored) {
                let fields: Vec<Value> = before.iter().map(|change| purged_change(change, name)).collect();
                if fields != before {
                    notice.record(self).await?;
                    changed.push(rows::object([("id", id.clone()), ("fields", rows::plain(fields))]));
                }
            }
            // The condition keeps an entry empty if its person has been erased since it was read.
            let update =
                "FOR $entry IN $changed { UPDATE $entry.id SET fields = $entry.fields WHERE fields != [] RETURN NONE }";
            self.run(update, [("changed", rows::list(changed))]).await?;
        }
        Ok(())
    }
}

fn purged_change(change: &Value, name: &str) -> Value {
    let mut purged = change.clone();
    if WITH_DOCUMENTS.iter().any(|field| change.get("field").is_some_and(|own| own == field)) {
        for side in ["before", "after"] {
            purged.get_mut(side).into_iter().for_each(|value| purge_documents(value, name));
        }
    }
    // With the old salt, the rest of the document would let anyone test a guess of the value against the chain.
    if purged != *change
        && let Some(salt) = purged.get_mut("salt")
    {
        *salt = rows::to_json(new_salt());
    }
    purged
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
