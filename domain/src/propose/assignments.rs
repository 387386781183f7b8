//! Granting, editing and withdrawing assignments.

use chrono::TimeDelta;

use super::parameters::checked_for_grant;
use super::{Proposal, next_version};
use crate::check::Checker;
use crate::directory::Entry;
use crate::model::*;
use crate::{Decision, Principal, Problem};

impl Proposal {
    pub fn grant(&mut self, lmid: Lmid, role: RoleId, details: AssignmentDetails) -> Decision<AssignmentId> {
        let entry = self.person(lmid)?.clone();
        let role = self.role(role)?.clone();
        let details = self.checked_grant(&entry, &role, details, self.now)?;
        let origin = match self.principal {
            Principal::Person(actor) => Origin::Person(actor),
            Principal::Operator | Principal::Source(_) => Origin::Operator,
        };
        // A tag role may repeat: granting it anew is how it comes to count again.
        let repeats = |held: &Assignment| {
            (held.role, held.origin, &held.details.parameters) == (role.id, origin, &details.parameters)
                && held.details.validity().overlaps(details.validity().remaining(self.now))
        };
        Problem::AlreadyGranted.when(!role.details.tag && entry.assignments.iter().any(|held| repeats(held)))?;
        self.changing_class_safely(&entry, |proposal| proposal.assign(lmid, role.id, details, origin))
    }

    pub fn update_assignment(
        &mut self,
        lmid: Lmid,
        id: AssignmentId,
        version: Version,
        mut details: AssignmentDetails,
    ) -> Decision {
        let (entry, assignment, role) = self.withdrawable(lmid, id)?;
        // The actor was not shown these values, so leaving them out is no wish to remove them.
        for (name, value) in self.hidden_values(&role, &assignment.details) {
            details.parameters.entry(name.to_owned()).or_default().push(value.to_owned());
        }
        for values in details.parameters.values_mut() {
            values.sort();
            values.dedup();
        }
        if details.widens(&assignment.details) {
            details = self.checked_grant(&entry, &role, details, assignment.granted_at)?;
        } else {
            self.check_validity(&details)?;
        }
        let version = next_version(assignment.version, version, details != assignment.details)?;
        self.changing_class_safely(&entry, |proposal| proposal.put(Assignment { version, details, ..assignment }))
    }

    pub fn withdraw(&mut self, lmid: Lmid, id: AssignmentId) -> Decision {
        let (entry, assignment, _) = self.withdrawable(lmid, id)?;
        self.changing_class_safely(&entry, |proposal| proposal.delete(assignment))
    }

    fn withdrawable(&self, lmid: Lmid, id: AssignmentId) -> Decision<(Entry, Assignment, Role)> {
        let entry = self.person(lmid)?;
        let assignment = entry.assignment(id).ok_or(Problem::NotFound)?;
        let role = self.role(assignment.role)?;
        self.may_withdraw(entry, role, &assignment.details)?;
        Ok((entry.clone(), Assignment::clone(assignment), role.clone()))
    }

    fn checked_grant(
        &self,
        entry: &Entry,
        role: &Role,
        mut details: AssignmentDetails,
        granted_at: Instant,
    ) -> Decision<AssignmentDetails> {
        self.may_grant(entry, role)?;
        self.check_validity(&details)?;
        // This finds an OUID only inside the actor's scope.
        details.parameters = checked_for_grant(self, role, details.parameters)?;
        if let Some(days) = role.details.validity_days {
            let latest = details.valid_from.unwrap_or(granted_at) + TimeDelta::days(days.into());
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

    fn check_validity(&self, details: &AssignmentDetails) -> Decision {
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.validity(details.validity());
        checker.finish()
    }

    fn changing_class_safely<T>(&mut self, before: &Entry, change: impl FnOnce(&mut Self) -> T) -> Decision<T> {
        self.attempt(|proposal| {
            let value = change(proposal);
            let after = proposal.directory.people.get(before.person.lmid).ok_or(Problem::NotFound)?;
            proposal.wakes_nothing_wider(before, after).map(|()| value)
        })
    }

    pub(super) fn assign(
        &mut self,
        person: Lmid,
        role: RoleId,
        details: AssignmentDetails,
        origin: Origin,
    ) -> AssignmentId {
        let id = AssignmentId(self.next_id());
        self.put(Assignment { id, version: 1, person, role, details, origin, granted_at: self.now });
        id
    }
}
