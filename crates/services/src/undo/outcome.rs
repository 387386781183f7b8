//! Counting what an undo has changed and left alone.

use api::Reason;
use api::undo::{LeftAlone, UndoResult};
use model::records::Kind;
use model::{Problem, Refusal, Result};
use rules::undo::Commit;
use rules::{Transaction, View};
use store::{StoredLeftAlone, UndoOutcome};

use crate::present;

pub(super) const EXAMPLE_LIMIT: usize = 100;

/// Undoes a commit in a new transaction, and adds that to the outcome.
pub(super) fn undo(transaction: &mut Transaction, commit: &Commit, outcome: &mut UndoOutcome) -> Result {
    let left_alone = transaction.undo(&transaction.may_undo()?, commit)?;
    outcome.changes += transaction.change_count();
    outcome.left_alone += left_alone.len();
    let room = EXAMPLE_LIMIT.saturating_sub(outcome.examples.len());
    outcome.examples.extend(left_alone.into_iter().take(room).map(|left| StoredLeftAlone {
        subject: left.subject,
        role: left.role,
        fields: left.fields,
        code: left.problem.code(),
        reason: Refusal::from(left.problem).into(),
    }));
    Ok(())
}

/// A run can hold a commit of which nothing can be undone, such as one that only stored passwords.
pub(super) fn undo_in_run(transaction: &mut Transaction, commit: &Commit, outcome: &mut UndoOutcome) -> Result {
    match undo(transaction, commit, outcome) {
        Err(refusal) if refusal.problem == Problem::CannotBeUndone => Ok(()),
        other => other,
    }
}

pub(super) fn presented(view: &View, outcome: &UndoOutcome) -> UndoResult {
    let left_alone = |left: &StoredLeftAlone| LeftAlone {
        subject: present::link(view, left.subject.kind, &left.subject.id),
        role: left.role.and_then(|role| present::link(view, Kind::Role, role)),
        fields: left.fields.clone(),
        reason: Reason { code: left.code.clone(), message: left.reason.in_language(view.language).to_owned() },
    };
    UndoResult {
        changes: outcome.changes,
        left_alone_count: outcome.left_alone,
        left_alone: outcome.examples.iter().map(left_alone).collect(),
    }
}
