//! Trying an undo on a copy of the directory.

use std::collections::BTreeSet;

use api::undo::{UndoPreview, UndoTarget};
use model::Result;
use model::records::Lmid;
use rules::jobs::Affected;
use rules::undo::Commit;
use rules::{Transaction, View};
use store::{AuditContext, HistoryEntry, UndoOutcome};

use super::outcome::{self, EXAMPLE_LIMIT};
use crate::present;
use crate::runtime::{Service, spawn_blocking};

type Step = fn(&mut Transaction, &Commit, &mut UndoOutcome) -> Result;

struct Trial {
    view: View,
    audit_context: AuditContext,
    outcome: UndoOutcome,
    examples: Vec<HistoryEntry>,
    /// `None` once anyone's access may have changed.
    affected: Option<BTreeSet<Lmid>>,
}

impl Trial {
    fn undo(mut self, step: Step, commit: &Commit) -> Result<Self> {
        let mut transaction = Transaction::new(self.view.clone());
        step(&mut transaction, commit, &mut self.outcome)?;
        let change_set = transaction.into_change_set()?;
        let shown = change_set.changes().iter().take(EXAMPLE_LIMIT.saturating_sub(self.examples.len()));
        self.examples.extend(shown.map(|change| HistoryEntry::of_change(change, 0, &self.audit_context)));
        match (change_set.affected(), &mut self.affected) {
            (Affected::People(people), Some(affected)) => affected.extend(people),
            _ => self.affected = None,
        }
        self.view = self.view.after(change_set);
        Ok(self)
    }
}

impl Service {
    pub(super) async fn preview_undo(&self, target: UndoTarget) -> Result<UndoPreview> {
        let view = self.view().await?;
        let mut trial = Trial {
            view: view.clone(),
            audit_context: self.audit_context(view.now),
            outcome: UndoOutcome::default(),
            examples: Vec::new(),
            affected: Some(BTreeSet::new()),
        };
        let part_of = match target {
            UndoTarget::Change { revision, subject } => {
                let commit = self.change_to_undo(&view, revision, &subject).await?;
                trial = spawn_blocking(move || trial.undo(outcome::undo, &commit)).await?;
                self.node.store.run_of_commit(&view.may_undo()?, revision).await?
            }
            UndoTarget::Run(run) => {
                for revision in self.run_to_undo(&view, &run).await? {
                    let commit = self.whole_commit(&view, revision).await?;
                    trial = spawn_blocking(move || trial.undo(outcome::undo_in_run, &commit)).await?;
                }
                None
            }
        };
        let mut examples = self.history_items(&view, trial.examples).await?;
        examples.iter_mut().for_each(|example| example.undo = None);
        let result = outcome::presented(&view, &trial.outcome);
        let compare = move || {
            let (later, people) = (trial.view, trial.affected.unwrap_or_else(|| view.everyone().collect()));
            let is_active = |view: &View, lmid: &Lmid| {
                view.person(*lmid).map(|entry| view.inactive_reason(&entry.person).is_none())
            };
            let deactivated = people
                .iter()
                .filter(|lmid| (is_active(&view, lmid), is_active(&later, lmid)) == (Ok(true), Ok(false)))
                .count();
            let roles = present::role_shifts(&view, &later, later.role_shifts(&view, people));
            Ok(UndoPreview { result, examples, deactivated, roles, part_of })
        };
        self.node.scan(compare).await
    }
}
