//! The job that undoes a run: one commit for each of the run's, the last one first.

use api::sources::RunState;
use api::undo::{RunKind, UndoProgress};
use model::{Problem, RefusalKind, Result};
use rules::{Transaction, View};
use serde::{Deserialize, Serialize};
use store::{Job, JobKind, JobOutcome, StoredUndo, UndoOutcome};

use super::outcome;
use crate::runtime::{Operation, Service};
use crate::secrets::new_uuid;

#[derive(Serialize, Deserialize)]
struct Payload {
    run: String,
}

pub(super) fn progress(view: &View, undo: &StoredUndo) -> UndoProgress {
    UndoProgress {
        state: undo.state,
        percent: undo.commits_done * 100 / undo.commits.max(1),
        result: outcome::presented(view, &undo.outcome),
    }
}

impl Service {
    /// Asking again for what one is undoing already only reports its progress.
    pub(super) async fn start_undo(&self, run: String) -> Result<UndoProgress> {
        let (view, store) = (self.view().await?, &self.node.store);
        let commits = self.run_to_undo(&view, &run).await?.len();
        let _turn = self.node.turns.take(format!("undo {run}")).await;
        if let Some(running) = store.undo_of(&run).await?.filter(|undo| undo.state == RunState::Running) {
            return Problem::UndoRunning.unless(running.actor == self.principal).map(|()| progress(&view, &running));
        }
        Problem::ImportRunning.when(store.import_run(&run).await?.is_some_and(|import| import.is_running(view.now)))?;
        let undo = StoredUndo {
            id: run.clone(),
            actor: self.principal,
            channel: self.channel,
            own_run: new_uuid(),
            state: RunState::Running,
            commits,
            commits_done: 0,
            outcome: UndoOutcome::default(),
        };
        let jobs = [Job::new(JobKind::Undo, &undo.own_run, Payload { run }, view.now)];
        store.keep_undo(&undo, &jobs).await?;
        self.node.jobs.wake_for(&jobs);
        Ok(progress(&view, &undo))
    }

    /// After a kill, the latest commit may be undone a second time, which changes nothing.
    pub(crate) async fn continue_undo(&self, job: &Job) -> Result<JobOutcome> {
        let (Payload { run }, store) = (job.payload()?, &self.node.store);
        let Some(mut undo) = store.undo_of(&run).await?.filter(|undo| undo.state == RunState::Running) else {
            return Ok(JobOutcome::Done);
        };
        let undoer =
            Self { channel: undo.channel, ..self.acting_as(undo.actor) }.in_run(RunKind::Undo, undo.own_run.clone());
        undo.state = match undoer.undo_remaining(&mut undo).await {
            Ok(()) => RunState::Done,
            Err(refusal) if refusal.problem.kind() == RefusalKind::Unavailable => return Err(refusal),
            Err(_) => RunState::Interrupted,
        };
        Ok(store.keep_undo(&undo, &[]).await.map(|()| JobOutcome::Done)?)
    }

    async fn undo_remaining(&self, undo: &mut StoredUndo) -> Result {
        let view = self.view().await?;
        for revision in self.run_to_undo(&view, &undo.id).await?.into_iter().skip(undo.commits_done) {
            let commit = self.whole_commit(&view, revision).await?;
            let step = |transaction: &mut Transaction| {
                let mut outcome = undo.outcome.clone();
                outcome::undo_in_run(transaction, &commit, &mut outcome).map(|()| outcome)
            };
            undo.outcome = self.write_once(Operation::new("undo/apply"), step).await?;
            undo.commits_done += 1;
            self.node.store.keep_undo(undo, &[]).await?;
        }
        Ok(())
    }
}
