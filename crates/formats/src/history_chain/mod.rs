//! The hashes that chain the history's entries. docs/proof-format.md specifies them, and they must never change:
//! auditors keep proofs that were made from them.

mod proof;
#[cfg(test)]
mod tests;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::SecondsFormat;
use model::records::Instant;
pub use proof::{Checkpoint, PROOF_LIMIT, Proof};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

/// The part with everything that an erasure blanks, except the address and what a purge can remove.
pub const VALUES: &str = "values";
pub const ADDRESS: &str = "address";
/// The fields of a person that hold a SCIM client's document: that of the leading source, and those of the others.
pub const WITH_DOCUMENTS: [&str; 2] = ["supply.document", "other_sources"];

/// An entry's revision, its position there, and a random number that keeps simultaneous events apart.
pub type EntryId = (u64, i64, u32);

/// Whether a purge can remove or rewrite this field alone. Such a field needs a salt of its own.
pub fn is_purgeable(field: &str) -> bool {
    field.starts_with("extensions.") || WITH_DOCUMENTS.contains(&field)
}

/// What the chain keeps of an entry. It holds no personal value, and outlasts an erasure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link(pub EntryId, pub String, pub Vec<PartDigest>);

/// A part's name and digest.
pub type PartDigest = (String, String);

/// Personal values that are removed together, along with their salt.
#[derive(Debug, PartialEq)]
pub struct Part {
    pub name: String,
    pub salt: String,
    /// As JSON text.
    pub value: String,
}

/// A stored entry, split into what stays for good and the parts that can be removed.
#[derive(Debug, PartialEq)]
pub struct SplitEntry {
    /// As JSON text.
    pub lasting: String,
    pub parts: Vec<Part>,
}

fn sha256(text: &str) -> String {
    URL_SAFE_NO_PAD.encode(Sha256::digest(text))
}

fn sorted_text(mut value: Value) -> String {
    value.sort_all_objects();
    value.to_string()
}

fn is_blank(value: &Value) -> bool {
    value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty)
}

impl Part {
    fn new(name: &str, salt: Option<Value>, value: Value) -> Self {
        let salt = salt.as_ref().and_then(Value::as_str).unwrap_or_default().to_owned();
        Self { name: name.to_owned(), salt, value: sorted_text(value) }
    }

    pub fn digest(&self) -> String {
        sha256(&format!("{}\n{}", self.salt, self.value))
    }
}

impl SplitEntry {
    /// Takes the row as it is stored. A field that is unknown here counts as lasting, so none can be added unnoticed.
    pub fn of(row: Value) -> Self {
        let mut row = if let Value::Object(row) = row { row } else { Map::new() };
        if let Some(at) = row.get("at").and_then(Value::as_str).and_then(|text| text.parse::<Instant>().ok()) {
            row.insert("at".to_owned(), at.to_rfc3339_opts(SecondsFormat::Nanos, true).into());
        }
        let mut parts = Vec::new();
        let mut values = vec![("reason", row.remove("reason"))];
        // The label of an entry about a role is the role's name.
        if !row.contains_key("role") {
            values.push(("label", row.remove("label")));
        }
        if let Some(Value::Object(refusal)) = row.get_mut("refusal") {
            values.push(("refusal", refusal.remove("reason")));
            values.push(("german_refusal", refusal.remove("german_reason")));
        }
        let mut fields = row.remove("fields");
        if let Some(Value::Array(changes)) = &mut fields {
            changes.retain_mut(|change| purgeable_part(change).map(|part| parts.push(part)).is_none());
        }
        values.push(("fields", fields));

        let values = values.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)));
        let (values, salt): (Map<String, Value>, _) =
            (values.filter(|(_, value)| !is_blank(value)).collect(), row.remove("salt"));
        if !values.is_empty() {
            parts.push(Part::new(VALUES, salt, values.into()));
        }
        let salt = row.remove("address_salt");
        parts.extend(row.remove("address").map(|address| Part::new(ADDRESS, salt, address)));
        Self { lasting: sorted_text(row.into()), parts }
    }

    /// `previous` is the hash of the entry before, and empty for the first.
    pub fn hash(&self, previous: &str, digests: &[PartDigest]) -> String {
        let lines: String = digests.iter().map(|(name, digest)| format!("\n{digest} {name}")).collect();
        sha256(&format!("{previous}\n{}{lines}", self.lasting))
    }

    pub fn link(&self, id: EntryId, previous: &str) -> Link {
        let digests: Vec<PartDigest> = self.parts.iter().map(|part| (part.name.clone(), part.digest())).collect();
        Link(id, self.hash(previous, &digests), digests)
    }

    /// The part that still has this name and digest.
    pub fn part(&self, (name, digest): &PartDigest) -> Option<&Part> {
        self.parts.iter().find(|part| part.name == *name && part.digest() == *digest)
    }

    /// The names of the parts that have been removed since the link was made. `None` if the entry has changed in any other
    /// way. A document that a purge has rewritten counts as removed.
    pub fn removed_since<'a>(&self, Link(_, hash, digests): &'a Link, previous: &str) -> Option<Vec<&'a str>> {
        let (kept, removed): (Vec<&PartDigest>, Vec<&PartDigest>) =
            digests.iter().partition(|digest| self.part(digest).is_some());
        let is_rewritten =
            |name: &str| WITH_DOCUMENTS.contains(&name) && self.parts.iter().any(|part| part.name == name);
        let rewritten = removed.iter().filter(|(name, _)| is_rewritten(name)).count();
        // Otherwise two lines could be passed off as one, with the same hash.
        let is_one_line = |(name, digest): &PartDigest| {
            !name.contains('\n') && URL_SAFE_NO_PAD.decode(digest).is_ok_and(|bytes| bytes.len() == 32)
        };
        let is_whole = digests.iter().all(is_one_line)
            && kept.len() + rewritten == self.parts.len()
            && self.hash(previous, digests) == *hash;
        is_whole.then(|| removed.into_iter().map(|(name, _)| name.as_str()).collect())
    }
}

fn purgeable_part(change: &mut Value) -> Option<Part> {
    let name = change.get("field")?.as_str().filter(|name| is_purgeable(name))?.to_owned();
    let salt = change.as_object_mut()?.remove("salt");
    Some(Part::new(&name, salt, change.take()))
}
