//! What undoing needs: the commits of a run, the entries of a commit, and the progress of an undo.

use api::sources::RunState;
use api::undo::{Run, RunKind};
use formats::import::messages::Message;
use model::Principal;
use model::history::Channel;
use model::records::{Key, RoleId};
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

    pub async fn undo_of(&self, run: &str) -> StoreResult<Option<StoredUndo>> {
        self.fetch("SELECT * FROM ONLY $undo", [("undo", rows::link("undo", run))]).await
    }

    /// Stores the undo together with any jobs, so that a kill cannot leave one without the other.
    pub async fn keep_undo(&self, undo: &StoredUndo, jobs: &[Job]) -> StoreResult<()> {
        let row = Value::Object(rows::row("undo", undo.id.as_str(), undo));
        let statements = format!("BEGIN; UPSERT $row.id CONTENT $row RETURN NONE; {ENQUEUE} COMMIT;");
        self.run(&statements, [("row", row), ("jobs", rows::list(jobs.iter().map(Job::row)))]).await.map(drop)
    }
}
