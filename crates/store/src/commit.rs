//! The one write path: the changes, their history, their jobs and the next revision, in one transaction.

use std::collections::BTreeMap;

use connection::ConnectionError;
use model::history::Action;
use model::records::{Key, Kind, Record};
use rules::ChangeSet;
use rules::transaction::Effect;
use surrealdb::types::{Object, Value};

use super::jobs::ENQUEUE;
use super::{Job, records};
use crate::effects::Effects;
use crate::history::{APPEND, NewEntries};
use crate::rows::STORE;
use crate::{AuditContext, HistoryEntry, IdempotencyRecord, Lease, PassedPassword, Store, StoreResult, rows};

const OUTDATED: &str = "the revision has moved on";

/// SurrealDB uses snapshot isolation, so two transactions could each obey a rule and together break it (write skew).
/// Every commit writes the revision record, so only one of two concurrent commits succeeds.
const COMMIT: &str = "
    BEGIN;
    IF revision:current.revision != $decided_at { THROW $outdated };
    IF lease:writing.valid_until > $now AND lease:writing.holder != $holder { THROW $outdated };
    UPDATE revision:current CONTENT $counters RETURN NONE;
    FOR $id IN $deleted { DELETE $id };
    INSERT $created RETURN NONE;
";
const RELATE: &str = "INSERT RELATION $edges RETURN NONE;";

#[derive(Debug, PartialEq)]
pub enum Committed {
    Yes,
    /// Another writer committed first or has precedence, so the transaction must be run again.
    Outdated,
}

#[derive(Default)]
struct Writes {
    deleted: Vec<Value>,
    created: Vec<Object>,
    records: Vec<Object>,
    edges: Vec<Object>,
}

impl Store {
    pub async fn commit(
        &self,
        change_set: &ChangeSet,
        audit_context: &AuditContext,
        jobs: &[Job],
        passwords: &[PassedPassword],
        idempotency_record: Option<IdempotencyRecord>,
        precedence: Option<&Lease>,
    ) -> StoreResult<Committed> {
        let mut writes = Writes::default();
        for (key, (before, after)) in net_changes(change_set).into_iter().filter(|(_, (before, after))| before != after)
        {
            writes.add_record(key, before, after);
        }
        let effects = Effects::of(change_set.effects(), &self.keys, audit_context.at)?;
        writes.records.extend(idempotency_record.iter().map(IdempotencyRecord::row));
        for password in passwords {
            writes.records.push(password.row(&self.keys)?);
        }
        let revision = change_set.counters().revision;
        if let Some(run) = audit_context.run.as_ref().filter(|_| !change_set.changes().is_empty()) {
            writes.records.push(crate::undo::commit_row(revision, run));
        }
        let mut history = NewEntries::default();
        for (position, change) in (0..).zip(change_set.changes()) {
            history.add_change(&HistoryEntry::of_change(change, revision, audit_context), revision, position);
        }

        for effect in change_set.effects() {
            if let Effect::ReplaceKeys { rotation: Some(change), .. } = effect {
                let event = HistoryEntry::of_event(Action::KeysRotated, None, audit_context);
                history.add_event(&HistoryEntry { fields: vec![change.clone()], ..event }, revision);
            } else if let Effect::Erase(_) = effect {
                self.remove_start_up_cache();
            }
        }
        let values = [
            ("decided_at", rows::plain(change_set.decided_at())),
            ("outdated", rows::plain(OUTDATED)),
            ("now", rows::instant(audit_context.at)),
            ("holder", rows::plain(precedence.map(|lease| &lease.holder))),
            ("counters", rows::plain(change_set.counters())),
            ("deleted", rows::list(writes.deleted)),
            ("created", rows::list(writes.created)),
            ("rows", rows::list(writes.records)),
            ("edges", rows::list(writes.edges)),
            ("jobs", self.job_rows(jobs)?),
        ];
        // Queue the new jobs last, because an effect may delete waiting mail and must not delete the new mail.
        let statements = format!("{COMMIT} {STORE} {RELATE} {APPEND} {} {ENQUEUE} COMMIT;", effects.statements());
        let values = values.into_iter().chain(history.into_values()).chain(effects.into_values());
        match self.run_once(&statements, rows::object(values)).await {
            Ok(_) => Ok(Committed::Yes),
            Err(ConnectionError::Conflict) => Ok(Committed::Outdated),
            Err(ConnectionError::Database(cause)) if cause.contains(OUTDATED) => Ok(Committed::Outdated),
            Err(error) => Err(error.into()),
        }
    }
}

/// Each object as it was before its first change and after its last.
fn net_changes(change_set: &ChangeSet) -> BTreeMap<&Key, (Option<&Record>, Option<&Record>)> {
    let mut net = BTreeMap::new();
    for change in change_set.changes() {
        net.entry(&change.key).or_insert((change.before.as_ref(), None)).1 = change.after.as_ref();
    }
    net
}

impl Writes {
    fn add_record(&mut self, key: &Key, before: Option<&Record>, after: Option<&Record>) {
        let [old_edges, new_edges] = [before, after].map(|record| record.map(records::edges).unwrap_or_default());
        self.deleted.extend(
            old_edges.iter().filter(|edge| !new_edges.contains(edge)).filter_map(|edge| edge.get("id").cloned()),
        );
        self.edges.extend(new_edges.into_iter().filter(|edge| !old_edges.contains(edge)));

        // An edge can only be inserted, so a changed assignment is replaced.
        let is_edge = key.kind == Kind::Assignment;
        if before.is_some() && (after.is_none() || is_edge) {
            self.deleted.push(rows::link_to(key));
        }
        if let (Some(Record::Unit(unit)), None) = (before, after) {
            self.records.push(rows::row(
                "retired_unit",
                unit.id.as_str(),
                serde_json::json!({"version": unit.version}),
            ));
        }
        let rows = match before {
            _ if is_edge => &mut self.edges,
            None => &mut self.created,
            Some(_) => &mut self.records,
        };
        rows.extend(after.map(records::encode));
    }
}
