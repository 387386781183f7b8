//! What undoing needs: the commits of a run, the entries of a commit, and the progress of an undo.

use std::collections::{BTreeMap, BTreeSet};

use api::sources::RunState;
use api::undo::{Run, RunKind};
use formats::import::messages::Message;
use model::Principal;
use model::history::Channel;
use model::records::{Key, Kind, Lmid, RoleId};
use rules::undo::Undoer;
use serde::{Deserialize, Serialize};
use serde_json::json;
use surrealdb::types::{Object, Value};

use crate::jobs::ENQUEUE;
use crate::{HistoryEntry, Job, Store, StoreResult, rows};

#[derive(Clone, Serialize, Deserialize)]
pub struct StoredUndo {
    /// The run that is being undone.
    pub id: String,
    pub actor: Principal,
    #[serde(rename = "way")]
    pub channel: Channel,
    /// The run that the undo's own commits make up, so that it can be undone in turn.
    pub own_run: String,
    pub state: RunState,
    pub commits: usize,
    /// How many of them, counted from the last, have been undone.
    pub commits_done: usize,
    pub outcome: UndoOutcome,
}

/// It holds ids and no names, so an erasure has nothing to remove from it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct UndoOutcome {
    pub changes: usize,
    pub left_alone: usize,
    /// The first of what was left alone.
    pub examples: Vec<StoredLeftAlone>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct StoredLeftAlone {
    pub subject: Key,
    pub role: Option<RoleId>,
    pub fields: Vec<String>,
    pub code: String,
    pub reason: Message,
}

fn revision_key(revision: u64) -> i64 {
    i64::try_from(revision).unwrap_or(i64::MAX)
}

pub(crate) fn commit_row(revision: u64, run: &Run) -> Object {
    rows::row("run_commit", revision_key(revision), json!({"run": run.id, "kind": run.kind}))
}

impl Store {
    pub async fn run_of_commit(&self, _: &Undoer, revision: u64) -> StoreResult<Option<Run>> {
        let commit = rows::link("run_commit", revision_key(revision));
        let found: Vec<(String, RunKind)> =
            self.fetch("SELECT VALUE [run, kind] FROM $commit", [("commit", commit)]).await?;
        Ok(found.into_iter().next().map(|(id, kind)| Run { id, kind }))
    }

    /// The revisions of a run, the last one first.
    pub async fn commits_of_run(&self, _: &Undoer, run: &str) -> StoreResult<Vec<u64>> {
        let mut revisions: Vec<u64> =
            self.fetch("SELECT VALUE id FROM run_commit WHERE run = $run", [("run", rows::plain(run))]).await?;
        revisions.sort_unstable_by(|first, second| second.cmp(first));
        Ok(revisions)
    }

    /// The changes of one commit, in their order.
    pub async fn entries_of_commit(&self, _: &Undoer, revision: u64) -> StoreResult<Vec<HistoryEntry>> {
        let first = revision_key(revision);
        let bounds = [("first", rows::plain([first])), ("next", rows::plain([first.saturating_add(1)]))];
        self.fetch("SELECT * FROM type::record('history', $first..$next) WHERE revision != NONE", bounds).await
    }

    /// The changes to these people after a commit. It leaves out the commit's own run, and the runs that were undone
    /// together with their undo, so that several runs can be undone one after another.
    pub async fn changes_after(
        &self,
        _: &Undoer,
        revision: u64,
        people: &BTreeSet<Lmid>,
    ) -> StoreResult<Vec<HistoryEntry>> {
        if people.is_empty() {
            return Ok(Vec::new());
        }
        let subjects = people.iter().map(|lmid| rows::plain(Key::new(Kind::Person, lmid).to_string()));
        let values = [("subjects", rows::list(subjects)), ("revision", rows::plain(revision))];
        let statement =
            "SELECT * FROM history WITH INDEX history_by_subject WHERE subject IN $subjects AND revision > $revision";
        let mut entries: Vec<HistoryEntry> = self.fetch(statement, values).await?;
        if entries.is_empty() {
            return Ok(entries);
        }
        let revisions: BTreeSet<u64> = entries.iter().filter_map(|entry| entry.revision).chain([revision]).collect();
        let commits =
            rows::list(revisions.into_iter().map(|revision| rows::link("run_commit", revision_key(revision))));
        let runs: Vec<(u64, String)> =
            self.fetch("SELECT VALUE [id, run] FROM $commits", [("commits", commits)]).await?;
        let runs = BTreeMap::from_iter(runs);
        let undos =
            rows::list(BTreeSet::from_iter(runs.values()).into_iter().map(|run| rows::link("undo", run.as_str())));
        let undone: Vec<[String; 2]> = self.fetch("SELECT VALUE [id, own_run] FROM $undos", [("undos", undos)]).await?;
        let ignored: BTreeSet<&String> = undone.iter().flatten().chain(runs.get(&revision)).collect();
        entries.retain(|entry| {
            entry.revision.and_then(|revision| runs.get(&revision)).is_none_or(|run| !ignored.contains(run))
        });
        Ok(entries)
    }

    pub async fn undo_of(&self, run: &str) -> StoreResult<Option<StoredUndo>> {
        self.fetch("SELECT * FROM ONLY $undo", [("undo", rows::link("undo", run))]).await
    }

    /// Stores the undo together with any jobs, so that a kill cannot leave one without the other.
    pub async fn keep_undo(&self, undo: &StoredUndo, jobs: &[Job]) -> StoreResult<()> {
        let row = Value::Object(rows::row("undo", undo.id.as_str(), undo));
        let statements = format!("BEGIN; UPSERT $row.id CONTENT $row RETURN NONE; {ENQUEUE} COMMIT;");
        self.run(&statements, [("row", row), ("jobs", self.job_rows(jobs)?)]).await.map(drop)
    }
}
