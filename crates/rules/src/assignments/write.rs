//! Granting, editing and withdrawing assignments.

use model::records::*;
use model::{Problem, Result};

use super::checks::Withdrawable;
use crate::Transaction;
use crate::access::proofs::MayPut;
use crate::directory::Entry;
use crate::transaction::next_version;

impl Transaction {
    pub fn grant(&mut self, lmid: Lmid, role: RoleId, details: AssignmentDetails) -> Result<AssignmentId> {
        self.grantee(lmid)?;
        let role = self.role(role)?.clone();
        self.attempt(|transaction| transaction.grant_from(transaction.own_origin(), lmid, &role, details))
    }

    /// Call this inside `attempt`: it stores the assignment before it checks for a conflict, and relies on the
    /// rollback.
    pub(crate) fn grant_from(
        &mut self,
        origin: Origin,
        lmid: Lmid,
        role: &Role,
        details: AssignmentDetails,
    ) -> Result<AssignmentId> {
        let entry = self.grantee(lmid)?;
        let grantable = self.may_grant(entry, role, details, self.now)?;
        let details = grantable.details().clone();
        // A tag role may be granted again, because the tag role granted last decides the class.
        let repeats = |held: &Assignment| {
            (held.role, held.origin, &held.details.parameters) == (role.id, origin, &details.parameters)
                && held.details.validity().overlaps(details.validity().remaining(self.now))
        };
        Problem::AlreadyGranted.when(!role.details.tag && entry.assignments.iter().any(|held| repeats(held)))?;
        let id = self.assign(&grantable, lmid, role.id, details, origin)?;
        self.check_no_conflict(lmid, id).map(|()| id)
    }

    pub(crate) fn check_no_conflict(&self, lmid: Lmid, id: AssignmentId) -> Result {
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
        let (withdrawable, entry, assignment, role) = self.withdrawable(lmid, id)?;
        // First of all, or the edit would be judged against a colleague's change that its sender has not seen.
        Problem::StaleVersion.when(version != assignment.version)?;
        // Keep the values outside the actor's scope. The actor was not shown them, so their absence does not mean
        // removal.
        for (name, value) in self.hidden_values(&role, &assignment.details) {
            details.parameters.entry(name.to_owned()).or_default().push(value.to_owned());
        }
        // The order of values is no change. Changed values stay in the sender's order, by which errors point at them.
        let mut sorted = details.parameters.clone();
        for values in sorted.values_mut() {
            values.retain(|value| !value.trim().is_empty());
            values.sort();
            values.dedup();
        }
        if sorted == assignment.details.parameters {
            details.parameters = sorted;
        }
        let grantable = if details.widens(&assignment.details) {
            let grantable = self.may_grant(&entry, &role, details, assignment.granted_at)?;
            details = grantable.details().clone();
            Some(grantable)
        } else {
            self.check_validity(&details)?;
            None
        };
        let version = next_version(assignment.version, version, details != *assignment.details)?;
        let end_recorded = assignment.end_recorded && details.valid_until == assignment.details.valid_until;
        let changed = Assignment { version, details: details.into(), end_recorded, ..assignment };
        self.attempt(|transaction| match &grantable {
            Some(grantable) => {
                transaction.put(grantable, changed).and_then(|()| transaction.check_no_conflict(lmid, id))
            }
            None => transaction.put(&withdrawable, changed),
        })
    }

    /// Switches an assignment on or off. Unlike an edit, this also takes one that a business role granted by hand made.
    pub(crate) fn switch_assignment(&mut self, lmid: Lmid, id: AssignmentId, enabled: bool) -> Result {
        let entry = self.person(lmid)?;
        let assignment = Assignment::clone(entry.assignment(id).ok_or(Problem::NotFound)?);
        let (role, details) =
            (self.role(assignment.role)?, AssignmentDetails { enabled, ..assignment.details.to_value() });
        let withdrawable = self.may_switch_off(entry, &assignment, role)?;
        let version = assignment.version + 1;
        if !enabled {
            return self.put(&withdrawable, Assignment { version, details: details.into(), ..assignment });
        }
        let grantable = self.may_grant(entry, role, details, assignment.granted_at)?;
        self.attempt(|transaction| {
            transaction
                .put(&grantable, Assignment { version, details: grantable.details().clone().into(), ..assignment })?;
            transaction.check_no_conflict(lmid, id)
        })
    }

    /// Grants a withdrawn assignment again. It keeps its grant time, so that the order of tag roles is as it was.
    pub(crate) fn restore_assignment(&mut self, assignment: Assignment) -> Result {
        let (lmid, id, role) = (assignment.person, assignment.id, self.role(assignment.role)?);
        let grantable =
            self.may_grant(self.grantee(lmid)?, role, assignment.details.to_value(), assignment.granted_at)?;
        let origin = match assignment.origin {
            Origin::System => Origin::System,
            Origin::Source(source) if self.directory.sources.contains_key(&source) => Origin::Source(source),
            Origin::Request(request) if self.directory.requests.contains_key(&request) => Origin::Request(request),
            _ => self.own_origin(),
        };
        self.attempt(|transaction| {
            let details = grantable.details().clone();
            transaction.put(&grantable, Assignment { version: 1, details: details.into(), origin, ..assignment })?;
            transaction.check_no_conflict(lmid, id)
        })
    }

    pub fn withdraw(&mut self, lmid: Lmid, id: AssignmentId) -> Result {
        let (withdrawable, _, assignment, _) = self.withdrawable(lmid, id)?;
        self.attempt(|transaction| transaction.delete(&withdrawable, assignment))
    }

    fn withdrawable(&self, lmid: Lmid, id: AssignmentId) -> Result<(Withdrawable, Entry, Assignment, Role)> {
        let entry = self.person(lmid)?;
        let assignment = entry.assignment(id).ok_or(Problem::NotFound)?;
        let role = self.role(assignment.role)?;
        Ok((
            self.may_change_assignment(entry, assignment, role)?,
            entry.clone(),
            Assignment::clone(assignment),
            role.clone(),
        ))
    }

    pub(crate) fn assign(
        &mut self,
        proof: &dyn MayPut<Assignment>,
        person: Lmid,
        role: RoleId,
        details: AssignmentDetails,
        origin: Origin,
    ) -> Result<AssignmentId> {
        let id = AssignmentId(self.next_id());
        self.put(
            proof,
            Assignment {
                id,
                version: 1,
                person,
                role,
                details: details.into(),
                origin,
                granted_at: self.now,
                ..Assignment::default()
            },
        )?;
        Ok(id)
    }
}
