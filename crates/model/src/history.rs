//! How the history describes a change: the record, and each field before and after.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::records::{Key, Kind, Lmid, Record, RoleId};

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
    /// A person went to another unit, or a unit to another parent.
    Moved,
    /// A person's first day has come.
    Started,
    /// A person's last day has passed.
    Left,
    AbsenceBegan,
    AbsenceEnded,
    /// Another date has changed whether a person is active, such as the end of an override.
    StatusChangedByDate,
    /// A target has confirmed a new account. The next five are its other confirmations.
    AccountCreated,
    /// An account that the target had already became a person's.
    AccountLinked,
    AccountChanged,
    AccountDisabled,
    AccountEnabled,
    AccountDeleted,
    PasswordPassedOn,
    /// An administrator let the removals go ahead that a target had held.
    RemovalsConfirmed,
    Reconciled,
    /// A person's failed sign-ins were forgotten.
    Unlocked,
    SessionsEnded,
    PasswordLinkSent,
    ErasureDeclined,
    /// A person must not be erased until the hold is lifted.
    HoldSet,
    HoldLifted,
    ReportSaved,
    ReportDeleted,
    PolicySet,
    /// The deciders of a request or the reviewers of a review were reminded.
    Reminded,
    /// A reviewer has confirmed an assignment.
    Kept,
    /// A review has revoked an assignment. The withdrawal is an entry of its own.
    Revoked,
    Reassigned,
    /// An application has confirmed that it has logged the person out.
    LoggedOutOfClient,
    /// The first attempt at that failed.
    LogoutFailed,
    ApplicationPasswordCreated,
    ApplicationPasswordRevoked,
    PasskeyAdded,
    PasskeyRemoved,
    /// A tenant got another logo, or lost it.
    LogoSet,
}

/// What entries are called that [`Action`] alone does not tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(rename = "HistoryEvent"))]
#[serde(rename_all = "snake_case")]
pub enum Event {
    Granted,
    Withdrawn,
    Disabled,
    Enabled,
    /// An import, and all that it changed.
    Imported,
}

impl Event {
    /// The word for an entry. That it came by import shows in its channel.
    pub fn of(action: Action, kind: Option<Kind>, fields: &[FieldChange]) -> Option<Self> {
        let status = fields.iter().find(|change| change.field == "status");
        match (kind?, action) {
            (Kind::Assignment, Action::Created) => Some(Self::Granted),
            (Kind::Assignment, Action::Deleted) => Some(Self::Withdrawn),
            (Kind::Person, action) if action.is_edit() && status?.after == "disabled" => Some(Self::Disabled),
            (Kind::Person, action) if action.is_edit() && status?.before == "disabled" => Some(Self::Enabled),
            _ => None,
        }
    }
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
    Ldap,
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

    /// Whether the entry is about fields that were edited, and about nothing else.
    pub fn is_edit(self) -> bool {
        matches!(self, Self::Changed | Self::Moved)
    }
}

/// A history entry, as far as it is needed to reconstruct an earlier state of its record.
#[derive(Clone, Debug)]
pub struct PastChange {
    pub action: Action,
    pub key: Key,
    pub person: Option<Lmid>,
    pub fields: Vec<FieldChange>,
}

/// The record as it was before a change, but for bookkeeping fields such as `version`. `None` if the change created it.
pub fn rewound(after: Option<Record>, change: &PastChange) -> serde_json::Result<Option<Record>> {
    match change.action {
        Action::Created => return Ok(None),
        action if action.is_expiry() => return Ok(after),
        _ => {}
    }
    let earlier = change.fields.iter().map(|change| (change.field.as_str(), &change.before));
    with_fields(&after.unwrap_or_else(|| change.key.kind.blank()), earlier).map(Some)
}

/// The record with other values in some fields, which are named as in the history. Null stands for an empty field.
pub fn with_fields<'a>(
    record: &Record,
    fields: impl IntoIterator<Item = (&'a str, &'a Value)>,
) -> serde_json::Result<Record> {
    let kind = record.key().kind;
    let (mut json, blank) = (record.to_json(), kind.blank().to_json());
    for (field, value) in fields {
        let (group, part) = field.split_once('.').map_or((field, None), |(group, part)| (group, Some(part)));
        let place = if blank.get(group).is_some() { format!("/{group}") } else { format!("/details/{group}") };
        let Some(slot) = json.pointer_mut(&place) else { continue };
        let Some(part) = part else {
            *slot = if value.is_null() { blank.pointer(&place).cloned().unwrap_or_default() } else { value.clone() };
            continue;
        };
        let mut parts = if let Value::Object(parts) = slot.take() { parts } else { serde_json::Map::new() };
        parts.insert(part.to_owned(), value.clone());
        parts.retain(|_, value| !value.is_null());
        *slot = parts.into();
    }
    // A link to a source or to an account is gone when its identifying part is.
    for (group, part) in [("supply", "key"), ("link", "subject")] {
        if let Some(link) = json.get_mut(group).filter(|link| link.get(part).is_none()) {
            *link = Value::Null;
        }
    }
    Record::from_json(kind, json)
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
            ("version" | "has_password" | "has_secret" | "has_second_factor" | "passkeys" | "logo", _)
            | ("end_recorded" | "recorded_reason" | "progress" | "previewed_groups" | "epoch", _)
            | ("disabled_at" | "leaving_recorded_at" | "former_names" | "manager_chosen_by", _)
            | ("waiting_since" | "reminded_at" | "mail_due" | "reports_passed_on_by" | "scope_names", _)
            | ("after_move" | "is_cancelled", Value::Bool(false))
            | ("invitation_due" | "inherited" | "requires_reason", Value::Bool(false))
            | ("on_hold" | "must_change_password", Value::Bool(false))
            | (_, Value::Null) => {}
            ("details", details) => fields.append(&mut flatten(details)),
            ("extensions" | "parameters" | "supply" | "link", Value::Object(parts)) => {
                fields.extend(parts.into_iter().map(|(part, value)| (format!("{name}.{part}"), value)));
            }
            ("access_policy", policy) => {
                fields.extend(flatten(policy).into_iter().map(|(part, value)| (format!("{name}.{part}"), value)));
            }
            (_, Value::String(text)) if text.is_empty() => {}
            (_, Value::Array(items)) if items.is_empty() => {}
            (_, value) => drop(fields.insert(name, value)),
        }
    }
    fields
}
