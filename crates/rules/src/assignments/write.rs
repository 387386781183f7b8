//! Granting, editing and withdrawing assignments.

use model::check::Checker;
use model::records::*;
use model::{Problem, Result};

use super::parameters::checked_for_grant;
use crate::Transaction;
use crate::directory::Entry;
use crate::transaction::next_version;

impl Transaction {
    pub fn grant(&mut self, lmid: Lmid, role: RoleId, details: AssignmentDetails) -> Result<AssignmentId> {
        self.grantee(lmid)?;
        let role = self.role(role)?.clone();
        self.attempt(|transaction| transaction.grant_from(transaction.own_origin(), lmid, &role, details))
    }

    /// To be run within an attempt, which takes the assignment back if it is in conflict.
    pub(crate) fn grant_from(
        &mut self,
        origin: Origin,
        lmid: Lmid,
        role: &Role,
        details: AssignmentDetails,
    ) -> Result<AssignmentId> {
        let entry = self.grantee(lmid)?;
        let details = self.checked_grant(entry, role, details, self.now)?;
        // A tag role may repeat: granting it anew is how it comes to count again.
        let repeats = |held: &Assignment| {
            (held.role, held.origin, &held.details.parameters) == (role.id, origin, &details.parameters)
                && held.details.validity().overlaps(details.validity().remaining(self.now))
        };
        Problem::AlreadyGranted.when(!role.details.tag && entry.assignments.iter().any(|held| repeats(held)))?;
        let id = self.assign(lmid, role.id, details, origin);
        self.is_admitted(lmid, id).map(|()| id)
    }

    pub(crate) fn is_admitted(&self, lmid: Lmid, id: AssignmentId) -> Result {
        let entry = self.directory.people.get(lmid).ok_or(Problem::NotFound)?;
        self.free_of_conflict(entry, entry.assignment(id).ok_or(Problem::NotFound)?)
    }

    pub fn update_assignment(
        &mut self,
        lmid: Lmid,
        id: AssignmentId,
        version: Version,
        mut details: AssignmentDetails,
    ) -> Result {
        let (entry, assignment, role) = self.withdrawable(lmid, id)?;
        // The actor was not shown these values, so leaving them out is no wish to remove them.
        for (name, value) in self.hidden_values(&role, &assignment.details) {
            details.parameters.entry(name.to_owned()).or_default().push(value.to_owned());
        }
        for values in details.parameters.values_mut() {
            values.sort();
            values.dedup();
        }
        let widens = details.widens(&assignment.details);
        if widens {
            details = self.checked_grant(&entry, &role, details, assignment.granted_at)?;
        } else {
            self.check_validity(&details)?;
        }
        let version = next_version(assignment.version, version, details != assignment.details)?;
        let end_recorded = assignment.end_recorded && details.valid_until == assignment.details.valid_until;
        self.attempt(|transaction| {
            transaction.put(Assignment { version, details, end_recorded, ..assignment });
            if widens { transaction.is_admitted(lmid, id) } else { Ok(()) }
        })
    }

    pub fn withdraw(&mut self, lmid: Lmid, id: AssignmentId) -> Result {
        let (_, assignment, _) = self.withdrawable(lmid, id)?;
        self.attempt(|transaction| {
            transaction.delete(assignment);
            Ok(())
        })
    }

    fn withdrawable(&self, lmid: Lmid, id: AssignmentId) -> Result<(Entry, Assignment, Role)> {
        let entry = self.person(lmid)?;
        let assignment = entry.assignment(id).ok_or(Problem::NotFound)?;
        let role = self.role(assignment.role)?;
        self.may_change_assignment(entry, assignment, role)?;
        Ok((entry.clone(), Assignment::clone(assignment), role.clone()))
    }

    fn checked_grant(
        &self,
        entry: &Entry,
        role: &Role,
        mut details: AssignmentDetails,
        granted_at: Instant,
    ) -> Result<AssignmentDetails> {
        self.may_grant(entry, role, details.valid_from)?;
        self.check_validity(&details)?;
        details.parameters = checked_for_grant(self, role, details.parameters)?;
        self.covers(role, &details)?;
        self.within_period(role, details, granted_at)
    }

    /// Gives an assignment without an end that of its role's validity period.
    pub(crate) fn within_period(
        &self,
        role: &Role,
        mut details: AssignmentDetails,
        granted_at: Instant,
    ) -> Result<AssignmentDetails> {
        if let (Some(days), Some(latest)) =
            (role.details.validity_days, role.latest_end(details.valid_from.unwrap_or(granted_at)))
        {
            if *details.valid_until.get_or_insert(latest) > latest {
                return Err(Problem::LongerThanPeriod { days }.at("valid_until"));
            }
            self.check_validity(&details)?;
        }
        if details.validity().has_ended(self.now) {
            return Err(Problem::AlreadyEnded.at("valid_until"));
        }
        Ok(details)
    }

    fn check_validity(&self, details: &AssignmentDetails) -> Result {
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.validity(details.validity());
        checker.finish()
    }

    pub(crate) fn assign(
        &mut self,
        person: Lmid,
        role: RoleId,
        details: AssignmentDetails,
        origin: Origin,
    ) -> AssignmentId {
        let id = AssignmentId(self.next_id());
        self.put(Assignment {
            id,
            version: 1,
            person,
            role,
            details,
            origin,
            granted_at: self.now,
            end_recorded: false,
        });
        id
    }
}
