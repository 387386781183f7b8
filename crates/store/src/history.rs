//! The history. Entries are only added, except that erasing a person blanks their data in existing entries.

use std::net::IpAddr;

use api::undo::Run;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use connection::ConnectionError;
use formats::history_chain::{EntryId, is_purgeable};
use model::Principal;
use model::history::{Action, Change, Channel, FieldChange};
use model::records::{Instant, Key, Kind, Lmid, RoleId};
use rules::history::WholeHistory;
use serde::{Deserialize, Serialize};
use surrealdb::types::{Array, Object, Value};

use crate::history_counters::HistoryCounters;
use crate::{Store, StoreResult, rows};

const NOTE_SIGN_IN: &str =
    "UPSERT type::record('last_sign_in', $history[0].person) SET at = $history[0].at RETURN NONE;";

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

#[derive(Deserialize)]
pub(crate) struct Placed {
    pub id: EntryId,
    #[serde(flatten)]
    pub entry: HistoryEntry,
}

/// Takes [`NewEntries::into_values`]. The chain takes the entries up later, so that events need not wait for each other.
pub(crate) const APPEND: &str = "
    INSERT INTO history $history RETURN NONE;
    INSERT INTO unchained $unchained RETURN NONE;
    FOR $counter IN $history_counters {
        IF !(UPDATE $counter.id SET entries += $counter.entries RETURN VALUE id) { INSERT $counter RETURN NONE }
    };
";

/// The entries that one transaction adds.
#[derive(Default)]
pub(crate) struct NewEntries {
    ids: Vec<EntryId>,
    rows: Vec<Object>,
    counters: HistoryCounters,
}

impl NewEntries {
    pub fn add_change(&mut self, entry: &HistoryEntry, revision: u64, position: i64) {
        self.add(entry, (revision, position, 0));
    }

    /// An entry that changed no record sorts after the changes of the given revision.
    pub fn add_event(&mut self, entry: &HistoryEntry, revision: u64) {
        self.add(entry, (revision, entry.at.timestamp_micros(), rand::random()));
    }

    fn add(&mut self, entry: &HistoryEntry, id: EntryId) {
        let mut row = rows::content(entry);
        row.insert("id", link("history", id));
        if let Some(key) = entry.subject() {
            row.insert("subject", rows::plain(key.to_string()));
        }
        row.insert("salt", new_salt());
        if entry.address.is_some() {
            row.insert("address_salt", new_salt());
        }
        if let Some(Value::Array(stored)) = row.get_mut("fields") {
            for (stored, change) in stored.iter_mut().zip(&entry.fields) {
                if let (Value::Object(stored), true) = (stored, is_purgeable(&change.field)) {
                    stored.insert("salt", new_salt());
                }
            }
        }
        self.counters.add(entry);
        self.ids.push(id);
        self.rows.push(row);
    }

    pub fn into_values(self) -> [(&'static str, Value); 3] {
        let entries = rows::plain(serde_json::json!(self.ids).to_string());
        let unchained = self.ids.first().map(|id| rows::object([("id", link("unchained", *id)), ("entries", entries)]));
        [
            ("history", rows::list(self.rows)),
            ("unchained", rows::list(unchained)),
            ("history_counters", self.counters.into_value()),
        ]
    }
}

/// 128 random bits. Once they are erased, nobody can test a guess of the value against its digest in the chain.
pub(crate) fn new_salt() -> Value {
    rows::plain(URL_SAFE_NO_PAD.encode(rand::random::<[u8; 16]>()))
}

pub(crate) fn link(table: &str, (revision, position, nonce): EntryId) -> Value {
    rows::link(table, Array::from(vec![rows::plain(revision), rows::plain(position), rows::plain(nonce)]))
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
}

impl Store {
    /// Records an event that changes no record, such as a sign-in or a refusal, after the changes of `revision`.
    pub async fn record_event(&self, entry: &HistoryEntry, revision: u64) -> StoreResult<()> {
        let mut entries = NewEntries::default();
        entries.add_event(entry, revision);
        let is_sign_in = matches!(entry.action, Action::SignedIn | Action::SignedOn) && entry.person.is_some();
        let noted = if is_sign_in { NOTE_SIGN_IN } else { "" };
        self.run(&format!("BEGIN; {APPEND} {noted} COMMIT;"), entries.into_values()).await.map(drop)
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
        after: Option<EntryId>,
        limit: usize,
    ) -> StoreResult<(Vec<HistoryEntry>, Option<EntryId>)> {
        let (placed, end) = self.placed_history_after(proof, after, limit).await?;
        Ok((placed.into_iter().map(|(_, entry)| entry).collect::<Result<_, _>>()?, end))
    }

    /// The same with each entry's key, and with an error in place of a row that is no entry.
    pub async fn placed_history_after(
        &self,
        _: &WholeHistory,
        after: Option<EntryId>,
        limit: usize,
    ) -> StoreResult<(Vec<(EntryId, serde_json::Result<HistoryEntry>)>, Option<EntryId>)> {
        // The first page starts at the very beginning, since keys of other types sort before ours.
        let from = if after.is_some() { "type::record('history', $after>..)" } else { "history" };
        let (statement, after) = (&format!("SELECT * FROM {from} LIMIT $limit"), rows::plain(after));
        let mut placed = Vec::new();
        for row in
            self.fetch::<Vec<serde_json::Value>>(statement, [("after", after), ("limit", rows::plain(limit))]).await?
        {
            let key = row.get("id").cloned().unwrap_or_default();
            let foreign = |_| ConnectionError::Database(format!("a history entry with the key {key} was put in"));
            placed.push((EntryId::deserialize(&key).map_err(foreign)?, serde_json::from_value(row)));
        }
        let end = placed.last().map(|(id, _)| *id);
        Ok((placed, end))
    }
}
