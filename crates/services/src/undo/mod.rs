//! Undoing a change or a whole run, after a preview.

mod job;
mod outcome;
mod preview;

use api::ById;
use api::sources::RunState;
use api::undo::*;
use async_trait::async_trait;
use model::history::PastChange;
use model::records::Key;
use model::{Permission, Problem, Result};
use rules::View;
use rules::undo::Commit;
use store::{HistoryEntry, UndoOutcome};

use crate::runtime::{Operation, Service};

#[async_trait]
impl Undo for Service {
    async fn preview(&self, UndoOrder { target }: UndoOrder) -> Result<UndoPreview> {
        self.preview_undo(target).await
    }

    async fn apply(&self, UndoOrder { target }: UndoOrder) -> Result<UndoProgress> {
        let (revision, subject) = match target {
            UndoTarget::Run(run) => return self.run_idempotent(self.start_undo(run)).await,
            UndoTarget::Change { revision, subject } => (revision, subject),
        };
        let commit = self.change_to_undo(&self.view().await?, revision, &subject).await?;
        self.write_idempotent(Operation::on("undo/apply", subject.kind, &subject.id), |transaction| {
            let mut outcome = UndoOutcome::default();
            outcome::undo(transaction, &commit, &mut outcome)?;
            Ok(UndoProgress { state: RunState::Done, percent: 100, result: outcome::presented(transaction, &outcome) })
        })
        .await
    }

    async fn progress(&self, ById { id }: ById<String>) -> Result<UndoProgress> {
        let view = self.view().await?;
        view.may_undo()?;
        let undo = self.node.store.undo_of(&id).await?;
        let undo = undo.filter(|undo| undo.actor == self.principal || view.allows(Permission::System));
        Ok(job::progress(&view, &undo.ok_or(Problem::NotFound)?))
    }
}

impl Service {
    /// What one commit did to one subject. It does not exist for someone who may not know of it.
    async fn change_to_undo(&self, view: &View, revision: u64, subject: &Key) -> Result<Commit> {
        let mut entries = self.node.store.entries_of_commit(&view.may_undo()?, revision).await?;
        entries.retain(|entry| entry.subject().as_ref() == Some(subject));
        let commit = self.commit_of(view, revision, entries).await?;
        Problem::NotFound.unless(view.knows_changes_of(commit.author, subject)).map(|()| commit)
    }

    /// The revisions of a run, the last one first.
    async fn run_to_undo(&self, view: &View, run: &str) -> Result<Vec<u64>> {
        let revisions = self.node.store.commits_of_run(&view.may_undo()?, run).await?;
        Problem::NothingToUndo.when(revisions.is_empty()).map(|()| revisions)
    }

    async fn whole_commit(&self, view: &View, revision: u64) -> Result<Commit> {
        let entries = self.node.store.entries_of_commit(&view.may_undo()?, revision).await?;
        self.commit_of(view, revision, entries).await
    }

    async fn commit_of(&self, view: &View, revision: u64, entries: Vec<HistoryEntry>) -> Result<Commit> {
        let (author, at) = entries.first().map(|first| (first.actor, first.at)).ok_or(Problem::NotFound)?;
        let change = |HistoryEntry { action, object, person, fields, role, .. }: HistoryEntry| {
            Some((PastChange { action, key: object?, person, fields }, role))
        };
        let commit =
            Commit { author, at, changes: entries.into_iter().filter_map(change).collect(), later: Vec::new() };
        let later = self.node.store.changes_after(&view.may_undo()?, revision, &commit.people_to_follow()).await?;
        Ok(Commit { later: later.into_iter().filter_map(change).map(|(change, _)| change).collect(), ..commit })
    }
}
