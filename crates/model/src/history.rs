//! How the history describes a change: the record, and each field before and after.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::records::{Key, Lmid, Record, RoleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Created,
    Changed,
    Deleted,
    PasswordSet,
    TokenCreated,
    TokensRevoked,
    Invited,
    /// Someone asked for a link to choose a new password.
    ResetAsked,
    /// Someone tried to register with the person's address.
    AddressEntered,
    SecondFactorSet,
    SecondFactorCleared,
    RecoveryCodesRenewed,
    RecoveryCodeUsed,
    Linked,
    Unlinked,
    SecretSet,
    KeysRotated,
    /// A person is gone with all their data.
    Erased,
    SignedIn,
    /// An application received a person's sign-in.
    SignedOn,
    /// A code or a refresh token came a second time, which ends the sign-in that it belongs to.
    TokenReused,
    SignInFailed,
    /// After too many failures, further attempts are turned away for a while.
    SignInThrottled,
    SignedOut,
    Refused,
    /// An assignment's validity ran out.
    Expired,
    /// An organization's validity ran out, so it counts as locked.
    LockedByDate,
    /// A job applied a business role to more people.
    Progressed,
    /// A job finished applying a business role.
    Applied,
    Exported,
    /// A file was applied to a source.
    Imported,
    /// A duplicate was merged into this person.
    Merged,
    /// An extension was removed from all people and from the history.
    Purged,
}

/// By which way a change came in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(feature = "schema", schemars(rename = "Way"))]
pub enum Channel {
    Browser,
    Token,
    Command,
    Import,
    Scim,
    Job,
    /// A link that was sent by mail.
    Link,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct FieldChange {
    pub field: String,
    #[serde(default)]
    pub before: Value,
    #[serde(default)]
    pub after: Value,
}

/// One change in a transaction.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub action: Action,
    pub before: Option<Record>,
    pub after: Option<Record>,
    pub key: Key,
    pub person: Option<Lmid>,
    /// The object's name at the time, which is all that remains once it is deleted.
    pub label: String,
}

impl Change {
    pub fn role(&self) -> Option<RoleId> {
        self.after.as_ref().or(self.before.as_ref())?.role()
    }

    pub fn fields(&self) -> Vec<FieldChange> {
        let json = |record: &Option<Record>| record.as_ref().map(Record::to_json).unwrap_or_default();
        if self.action == Action::Erased {
            return Vec::new();
        }
        if self.action.is_expiry() {
            let end = flatten(json(&self.after)).remove_entry("valid_until");
            return end.into_iter().map(|(field, after)| FieldChange { field, before: Value::Null, after }).collect();
        }
        differences(json(&self.before), json(&self.after))
    }
}

impl Action {
    /// Whether the entry records that an end date was reached. Such an entry changed no field.
    pub fn is_expiry(self) -> bool {
        matches!(self, Self::Expired | Self::LockedByDate)
    }
}

/// A history entry to undo, in order to reconstruct an earlier state of a record.
pub struct Undo {
    pub action: Action,
    pub key: Key,
    pub person: Option<Lmid>,
    pub fields: Vec<FieldChange>,
}

/// The record as it was before a change, without bookkeeping fields such as `version`. `None` if the change created it.
pub fn rewound(after: Option<Record>, undo: &Undo) -> serde_json::Result<Option<Record>> {
    match undo.action {
        Action::Created => return Ok(None),
        action if action.is_expiry() => return Ok(after),
        _ => {}
    }
    let mut fields = after.map(|record| flatten(record.to_json())).unwrap_or_default();
    fields.extend(undo.fields.iter().map(|change| (change.field.clone(), change.before.clone())));
    let mut record = undo.key.kind.blank().to_json();
    for (name, value) in fields.into_iter().filter(|(name, value)| !value.is_null() && !name.starts_with("supply.")) {
        let (place, name) = match name.split_once('.') {
            Some((group, part)) => (format!("/details/{group}"), part),
            None if record.get(&name).is_some() => (String::new(), name.as_str()),
            None => ("/details".to_owned(), name.as_str()),
        };
        if let Some(Value::Object(object)) = record.pointer_mut(&place) {
            object.insert(name.to_owned(), value);
        }
    }
    Record::from_json(undo.key.kind, record).map(Some)
}

/// The fields in which two serialised objects differ.
pub fn differences(before: Value, after: Value) -> Vec<FieldChange> {
    let (mut before, mut after) = (flatten(before), flatten(after));
    let mut names: Vec<String> = before.keys().chain(after.keys()).cloned().collect();
    names.sort();
    names.dedup();
    let pair = |field: String| FieldChange {
        before: before.remove(&field).unwrap_or_default(),
        after: after.remove(&field).unwrap_or_default(),
        field,
    };
    names.into_iter().map(pair).filter(|change| change.before != change.after).collect()
}

/// The fields under the names that forms use, without empty ones and bookkeeping ones.
pub fn flatten(object: Value) -> BTreeMap<String, Value> {
    let Value::Object(object) = object else { return BTreeMap::new() };
    let mut fields = BTreeMap::new();
    for (name, value) in object {
        match (name.as_str(), value) {
            ("version" | "has_password" | "has_secret" | "has_second_factor" | "end_recorded" | "progress", _)
            | ("inherited", Value::Bool(false))
            | (_, Value::Null) => {}
            ("details", details) => fields.append(&mut flatten(details)),
            ("extensions" | "parameters" | "supply" | "link", Value::Object(parts)) => {
                fields.extend(parts.into_iter().map(|(part, value)| (format!("{name}.{part}"), value)));
            }
            (_, Value::String(text)) if text.is_empty() => {}
            (_, Value::Array(items)) if items.is_empty() => {}
            (_, value) => drop(fields.insert(name, value)),
        }
    }
    fields
}
