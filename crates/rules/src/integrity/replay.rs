//! Whether the history has no gap, and leads to exactly the stored records.
//!
//! An object's checksum is the exclusive or of its fields' hashes. Each history entry takes the old values out of the
//! checksum and puts the new ones in, so replaying a whole history needs eight bytes for each object. This finds
//! accidents, and edits that bypassed the history. It does not detect someone who rewrites both the data and the
//! history.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use model::Result;
use model::history::{Action, FieldChange, flatten};
use model::records::{Key, Kind};
use serde_json::Value;

use crate::View;

pub struct Replay {
    /// The latest change's revision, and its position in that revision.
    last: Option<(u64, u64)>,
    /// The checksum of each object that exists at this point of the history.
    sums: HashMap<Key, u64>,
    blanks: HashMap<Kind, BTreeMap<String, Value>>,
    faults: Vec<String>,
}

impl Default for Replay {
    fn default() -> Self {
        let blanks = Kind::ALL.iter().map(|kind| (*kind, flatten(kind.blank().to_json()))).collect();
        Self { last: None, sums: HashMap::new(), blanks, faults: Vec::new() }
    }
}

impl Replay {
    /// Call this for each change in order. `place` is the change's revision and its position in that revision.
    pub fn add(&mut self, place: (u64, u64), action: Action, key: Key, fields: &[FieldChange]) {
        let reached = self.last.map_or(0, |(revision, _)| revision);
        if place != (reached + 1, 0) && self.last.is_none_or(|(revision, position)| place != (revision, position + 1)) {
            self.faults.push(format!("The history has a gap before entry {} of revision {}.", place.1 + 1, place.0));
        }
        self.last = Some(place);
        if self.sums.contains_key(&key) == (action == Action::Created) {
            self.faults
                .push(format!("What revision {} says of {key} does not follow from the history before it.", place.0));
        }
        if matches!(action, Action::Deleted | Action::Erased) {
            self.sums.remove(&key);
        } else if !action.is_expiry() {
            let hash = |field: &str, value: &Value| self.hash(key.kind, field, value);
            let step = fields
                .iter()
                .fold(0, |sum, FieldChange { field, before, after }| sum ^ hash(field, before) ^ hash(field, after));
            *self.sums.entry(key).or_default() ^= step;
        }
    }

    pub fn faults(mut self, view: &View) -> Result<Vec<String>> {
        let reached = self.last.map_or(0, |(revision, _)| revision);
        if reached != view.revision() {
            self.faults
                .push(format!("The history ends at revision {reached}, but the data is at {}.", view.revision()));
        }
        for kind in Kind::ALL {
            for record in view.all(*kind)? {
                let (key, fields) = (record.key(), flatten(record.to_json()));
                let stored = fields.iter().fold(0, |sum, (field, value)| sum ^ self.hash(*kind, field, value));
                match self.sums.remove(&key) {
                    None => self.faults.push(format!("{key} exists, but the history does not create it.")),
                    Some(sum) if sum != stored => self.faults.push(format!("{key} is not what its history leads to.")),
                    Some(_) => {}
                }
            }
        }
        let mut missing: Vec<Key> = self.sums.into_keys().collect();
        missing.sort();
        self.faults.extend(missing.iter().map(|key| format!("{key} is gone, but the history does not delete it.")));
        Ok(self.faults)
    }

    /// A default value hashes to zero, so a field that a later release adds needs no history entry.
    fn hash(&self, kind: Kind, field: &str, value: &Value) -> u64 {
        if value.is_null() || self.blanks.get(&kind).and_then(|blank| blank.get(field)) == Some(value) {
            return 0;
        }
        let mut hasher = DefaultHasher::new();
        field.hash(&mut hasher);
        hash_into(&mut hasher, value);
        hasher.finish()
    }
}

/// Ignores the order of fields and the fields that are null, since the store keeps neither.
fn hash_into(hasher: &mut DefaultHasher, value: &Value) {
    match value {
        Value::Object(fields) => {
            let present: BTreeMap<&String, &Value> = fields.iter().filter(|(_, inner)| !inner.is_null()).collect();
            present.len().hash(hasher);
            for (name, inner) in present {
                name.hash(hasher);
                hash_into(hasher, inner);
            }
        }
        Value::Array(items) => {
            items.len().hash(hasher);
            items.iter().for_each(|item| hash_into(hasher, item));
        }
        scalar => scalar.hash(hasher),
    }
}
