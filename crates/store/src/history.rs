//! The history. Entries are only added, except that erasing a person blanks their data in existing entries.

use std::net::IpAddr;

use api::undo::Run;
use model::Principal;
use model::history::{Action, Change, Channel, FieldChange};
use model::records::{Instant, Key, Kind, Lmid, RoleId};
use rules::history::WholeHistory;
use serde::{Deserialize, Serialize};
use surrealdb::types::{Array, Object, Value};

use crate::history_counters::{HistoryCounters, INCREMENT_COUNTERS};
use crate::{Store, StoreResult, rows};

const NOTE_SIGN_IN: &str = "UPSERT type::record('last_sign_in', $row.person) SET at = $row.at RETURN NONE;";

/// Who did something, when and how.
#[derive(Clone, Debug)]
pub struct AuditContext {
    pub at: Instant,
    pub actor: Option<Principal>,
    pub channel: Channel,
    pub address: Option<IpAddr>,
    /// The run of several commits that this one belongs to.
    pub run: Option<Run>,
    /// The reason or the ticket that the actor gave.
    pub reason: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HistoryEntry {
    pub at: Instant,
    /// Absent for sign-ins and refusals, which change nothing in the directory.
    pub revision: Option<u64>,
    pub actor: Option<Principal>,
    #[serde(rename = "way")]
    pub channel: Channel,
    pub address: Option<IpAddr>,
    pub action: Action,
    pub object: Option<Key>,
    pub label: String,
    pub person: Option<Lmid>,
    pub role: Option<RoleId>,
    pub fields: Vec<FieldChange>,
    pub refusal: Option<RefusedOperation>,
    pub reason: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RefusedOperation {
    pub operation: String,
    pub code: String,
    pub reason: String,
    pub german_reason: String,
}

/// A cursor from which to continue reading the history.
#[derive(Clone, Deserialize)]
pub struct Position(serde_json::Value);

impl Position {
    /// The entry's position within its commit, counted from zero.
    pub fn within_revision(&self) -> u64 {
        self.0.get(1).and_then(serde_json::Value::as_u64).unwrap_or(u64::MAX)
    }
}

#[derive(Deserialize)]
struct Placed {
    id: Position,
    #[serde(flatten)]
    entry: HistoryEntry,
}

impl HistoryEntry {
    pub fn of_event(action: Action, object: Option<Key>, audit_context: &AuditContext) -> Self {
        let person = object.as_ref().filter(|key| key.kind == Kind::Person).and_then(|key| key.id.parse().ok());
        let AuditContext { at, actor, channel, address, .. } = *audit_context;
        Self {
            at,
            revision: None,
            actor,
            channel,
            address,
            action,
            object,
            label: String::new(),
            person,
            role: None,
            fields: Vec::new(),
            refusal: None,
            reason: audit_context.reason.clone(),
        }
    }

    /// The person or object under which the entry is filed. An assignment's changes are filed under its holder.
    pub fn subject(&self) -> Option<Key> {
        self.person.map(|person| Key::new(Kind::Person, person)).or_else(|| self.object.clone())
    }

    pub fn of_change(change: &Change, revision: u64, audit_context: &AuditContext) -> Self {
        Self {
            revision: Some(revision),
            label: change.label.clone(),
            person: change.person,
            role: change.role(),
            fields: change.fields(),
            // The reason may be about a person, whose erasure would not find it in this entry.
            reason: audit_context.reason.clone().filter(|_| change.action != Action::Progressed),
            ..Self::of_event(change.action, Some(change.key.clone()), audit_context)
        }
    }

    /// The row for an entry that changed no record. It sorts after the changes of the given revision.
    pub(crate) fn event_row(&self, revision: u64) -> Object {
        self.row(revision, self.at.timestamp_micros())
    }

    pub(crate) fn row(&self, revision: u64, position: i64) -> Object {
        let nonce = if self.revision.is_some() { 0 } else { rand::random::<u32>() };
        let id: Array = vec![rows::plain(revision), rows::plain(position), rows::plain(nonce)].into();
        let mut row = rows::content(self);
        row.insert("id", rows::link("history", id));
        if let Some(key) = self.subject() {
            row.insert("subject", rows::plain(key.to_string()));
        }
        row
    }
}

impl Store {
    /// Records an event that changes no record, such as a sign-in or a refusal, after the changes of `revision`.
    pub async fn record_event(&self, entry: &HistoryEntry, revision: u64) -> StoreResult<()> {
        let row = entry.event_row(revision);
        let mut history_counters = HistoryCounters::default();
        history_counters.add(entry);
        let is_sign_in = matches!(entry.action, Action::SignedIn | Action::SignedOn) && entry.person.is_some();
        let noted = if is_sign_in { NOTE_SIGN_IN } else { "" };
        let statements = format!("BEGIN; INSERT INTO history $row RETURN NONE; {noted} {INCREMENT_COUNTERS} COMMIT;");
        self.run(&statements, [("row", Value::Object(row)), ("history_counters", history_counters.into_value())])
            .await
            .map(drop)
    }

    /// The names of the fields that a person has set in their own record, on registering or later.
    pub async fn fields_edited_by_themselves(&self, person: Lmid) -> StoreResult<Vec<String>> {
        let statement = "RETURN array::flatten(SELECT VALUE fields.field FROM history WITH INDEX history_by_subject
            WHERE subject = $subject AND object.kind = 'person' AND revision != NONE
                AND (actor = NONE OR (actor.kind = 'person' AND actor.id = $person)))";
        let subject = Key::new(Kind::Person, person).to_string();
        self.fetch(statement, [("subject", rows::plain(subject)), ("person", rows::plain(person))]).await
    }

    /// Returns the next entries, oldest first, and the position of the last one.
    pub async fn history_after(
        &self,
        proof: &WholeHistory,
        after: Option<Position>,
        limit: usize,
    ) -> StoreResult<(Vec<HistoryEntry>, Option<Position>)> {
        let (placed, end) = self.placed_history_after(proof, after, limit).await?;
        Ok((placed.into_iter().map(|(_, entry)| entry).collect(), end))
    }

    pub async fn placed_history_after(
        &self,
        _: &WholeHistory,
        after: Option<Position>,
        limit: usize,
    ) -> StoreResult<(Vec<(Position, HistoryEntry)>, Option<Position>)> {
        let after = after.map_or_else(|| rows::plain([-1]), |position| rows::plain(position.0));
        let statement = "SELECT * FROM type::record('history', $after>..) LIMIT $limit";
        let placed: Vec<Placed> = self.fetch(statement, [("after", after), ("limit", rows::plain(limit))]).await?;
        let end = placed.last().map(|last| last.id.clone());
        Ok((placed.into_iter().map(|placed| (placed.id, placed.entry)).collect(), end))
    }
}
