//! Undoing a grant, a withdrawal or an edit of an assignment.

use model::records::*;
use model::{Problem, Result};

use super::net_change::{Commit, NetChange, Restored};
use crate::Transaction;

fn as_assignment(record: Record) -> Result<Assignment> {
    let Record::Assignment(assignment) = record else { return Err(Problem::CannotBeUndone.into()) };
    Ok(Assignment::clone(&assignment))
}

impl Transaction {
    /// What a business role gave or took is left to that business role, which follows the person.
    pub(super) fn undo_assignment(&mut self, commit: &Commit, change: &NetChange) -> Result<Vec<String>> {
        let lmid = change.person.ok_or(Problem::CannotBeUndone)?;
        Problem::GoneSince.when(self.is_erased(lmid))?;
        let entry = self.grantee(lmid)?.clone();
        let current = self.directory.find(&change.key, change.person).map(as_assignment).transpose()?;
        match current {
            None if change.is_deletion => {
                let withdrawn = as_assignment(change.deleted_record()?)?;
                if withdrawn.origin.business_role().is_none() {
                    let is_granted_again = entry.assignments.iter().any(|held| {
                        (held.role, &held.details.parameters) == (withdrawn.role, &withdrawn.details.parameters)
                            && held.origin.business_role().is_none()
                            && held.granted_at > commit.at
                    });
                    let is_same = |later: &Record| {
                        matches!(later, Record::Assignment(other) if other.origin.business_role().is_none()
                            && (other.person, other.role) == (lmid, withdrawn.role)
                            && other.details.parameters == withdrawn.details.parameters)
                    };
                    Problem::ChangedSince
                        .when(is_granted_again || commit.deleted_later(lmid).any(|later| is_same(&later)))?;
                    self.restore_assignment(withdrawn)?;
                }
            }
            None => Problem::GoneSince.unless(change.is_creation)?,
            Some(_) if change.is_deletion => {}
            Some(held) if change.is_creation => {
                if held.origin.business_role().is_none() {
                    Problem::ChangedSince.unless(as_assignment(change.created_record()?)?.details == held.details)?;
                    self.withdraw(lmid, held.id)?;
                }
            }
            Some(held) => {
                // A role that a return has switched off stays so for as long as the return stands.
                let mut awaiting = entry.person.role_check.iter().flat_map(|check| &check.switched_off);
                Problem::ChangedSince
                    .when(!held.details.enabled && awaiting.any(|role| held.direct_role() == Some(*role)))?;
                return self.undo_assignment_edit(held, change);
            }
        }
        Ok(Vec::new())
    }

    fn undo_assignment_edit(&mut self, held: Assignment, change: &NetChange) -> Result<Vec<String>> {
        let is_detail = |field: &str| Kind::Assignment.is_detail(field);
        Problem::CannotBeUndone.unless(change.fields.keys().any(|field| is_detail(field)))?;
        let Restored { record, changed_since } = change.restored(&held.clone().into(), is_detail)?;
        match as_assignment(record)?.details {
            details if details == held.details => {}
            details if held.origin.business_role().is_some() => {
                self.switch_assignment(held.person, held.id, details.enabled)?
            }
            details => self.update_assignment(held.person, held.id, held.version, details.to_value())?,
        }
        Ok(changed_since)
    }
}
