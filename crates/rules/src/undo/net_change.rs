//! What one commit did to each record, and what is left of that today.

use std::collections::{BTreeMap, BTreeSet, HashMap};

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
    /// What has happened since to the people of [`Self::people_to_follow`]. It shows a value that was changed, and is the
    /// same again: someone who was disabled by mistake may have really left since.
    pub later: Vec<PastChange>,
}

pub(super) fn decides_access(kind: Kind, field: &str) -> bool {
    let name = field.split('.').next().unwrap_or(field);
    match kind {
        Kind::Person => {
            DAY_FIELDS.contains(&name) || ["status", "status_override", "units", "business_roles"].contains(&name)
        }
        kind => kind == Kind::Assignment && kind.is_detail(field),
    }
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
    /// The fields that decide access, and that a later commit has written.
    rewritten: BTreeSet<String>,
}

/// A record with the fields set back that nobody has changed since.
pub(super) struct Restored {
    pub record: Record,
    pub changed_since: Vec<String>,
}

impl Commit {
    /// The people for whom undoing the commit could bring access back.
    pub fn people_to_follow(&self) -> BTreeSet<Lmid> {
        let matters = |change: &&PastChange| {
            change.action != Action::Created
                && change.fields.iter().any(|it| decides_access(change.key.kind, &it.field))
        };
        self.changes.iter().map(|(change, _)| change).filter(matters).filter_map(|change| change.person).collect()
    }

    pub(super) fn deleted_later(&self, person: Lmid) -> impl Iterator<Item = Record> {
        let deletions = self.later.iter().filter(move |it| it.action == Action::Deleted && it.person == Some(person));
        deletions.filter_map(|change| model::history::rewound(None, change).ok()?)
    }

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
                    rewritten: BTreeSet::new(),
                });
                net.len() - 1
            });
            let Some(own) = net.get_mut(position) else { continue };
            own.is_deletion = change.action == Action::Deleted;
            for FieldChange { field, before, after } in &change.fields {
                own.fields.entry(field.clone()).or_insert_with(|| [before.clone(), Value::Null])[1] = after.clone();
            }
        }
        for change in &self.later {
            let Some(own) = positions.get(&change.key).and_then(|position| net.get_mut(*position)) else { continue };
            let fields =
                change.fields.iter().filter(|it| change.action.is_edit() && decides_access(change.key.kind, &it.field));
            own.rewritten.extend(fields.map(|it| it.field.clone()));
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
        let stale = fields.extract_if(.., |(field, [_, after])| {
            self.rewritten.contains(*field) || (!is_untouched && !has(field, after))
        });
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
