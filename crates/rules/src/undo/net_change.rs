//! What one commit did to each record, and what is left of that today.

use std::collections::{BTreeMap, HashMap};

use model::history::{Action, FieldChange, PastChange, with_fields};
use model::records::*;
use model::{Principal, Problem, Result};
use serde_json::Value;

use super::is_undoable;

/// The history entries of one commit, or those of them that are about one person or object.
#[derive(Clone, Debug)]
pub struct Commit {
    pub author: Option<Principal>,
    pub at: Instant,
    /// In their order, each with the role that it is about.
    pub changes: Vec<(PastChange, Option<RoleId>)>,
}

/// All of a commit's entries about one record.
pub(super) struct NetChange {
    pub key: Key,
    pub person: Option<Lmid>,
    pub role: Option<RoleId>,
    pub is_creation: bool,
    pub is_deletion: bool,
    /// Each field before the first entry and after the last.
    pub fields: BTreeMap<String, [Value; 2]>,
}

/// A record with the fields set back that nobody has changed since.
pub(super) struct Restored {
    pub record: Record,
    pub changed_since: Vec<String>,
}

impl Commit {
    /// In the order of each record's first entry.
    pub(super) fn net_changes(&self) -> Vec<NetChange> {
        let (mut net, mut positions): (Vec<NetChange>, HashMap<&Key, usize>) = Default::default();
        for (change, role) in self.changes.iter().filter(|(change, _)| is_undoable(change.action, change.key.kind)) {
            let position = *positions.entry(&change.key).or_insert_with(|| {
                net.push(NetChange {
                    key: change.key.clone(),
                    person: change.person,
                    role: *role,
                    is_creation: change.action == Action::Created,
                    is_deletion: false,
                    fields: BTreeMap::new(),
                });
                net.len() - 1
            });
            let Some(own) = net.get_mut(position) else { continue };
            own.is_deletion = change.action == Action::Deleted;
            for FieldChange { field, before, after } in &change.fields {
                own.fields.entry(field.clone()).or_insert_with(|| [before.clone(), Value::Null])[1] = after.clone();
            }
        }
        net.retain(|change| !(change.is_creation && change.is_deletion));
        net
    }

    /// Whether the commit erased or merged a person. Nothing else that it did makes sense without that.
    pub(super) fn is_final(&self) -> bool {
        self.changes.iter().any(|(change, _)| matches!(change.action, Action::Erased | Action::Merged))
    }
}

impl NetChange {
    /// The person or object under which the history files it.
    pub fn subject(&self) -> Key {
        self.person.map_or_else(|| self.key.clone(), |person| Key::new(Kind::Person, person))
    }

    pub fn deleted_record(&self) -> Result<Record> {
        set(&self.key.kind.blank(), self.fields.iter().map(|(field, [before, _])| (field.as_str(), before)))
    }

    pub fn created_record(&self) -> Result<Record> {
        set(&self.key.kind.blank(), self.fields.iter().map(|(field, [_, after])| (field.as_str(), after)))
    }

    /// Sets back those fields of `current` that `is_wanted` accepts. One that has its old value again is neither set nor
    /// listed, so undoing twice does no harm.
    pub fn restored(&self, current: &Record, is_wanted: impl Fn(&str) -> bool) -> Result<Restored> {
        let mut fields: Vec<(&str, &[Value; 2])> = self
            .fields
            .iter()
            .map(|(field, values)| (field.as_str(), values))
            .filter(|(field, _)| is_wanted(field))
            .collect();
        // Compare records and not JSON, since the store drops nulls and writes instants in its own way.
        let has = |field: &str, value: &Value| set(current, [(field, value)]).is_ok_and(|record| record == *current);
        let is_untouched = set(current, fields.iter().map(|(field, [_, after])| (*field, after)))? == *current;
        let stale = fields.extract_if(.., |(field, [_, after])| !is_untouched && !has(field, after));
        let changed_since =
            stale.filter(|(field, [before, _])| !has(field, before)).map(|(field, _)| field.to_owned()).collect();
        Ok(Restored {
            record: set(current, fields.into_iter().map(|(field, [before, _])| (field, before)))?,
            changed_since,
        })
    }
}

fn set<'a>(record: &Record, fields: impl IntoIterator<Item = (&'a str, &'a Value)>) -> Result<Record> {
    with_fields(record, fields).map_err(|_| Problem::CannotBeUndone.into())
}
