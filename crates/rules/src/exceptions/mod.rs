//! Allowing a role despite segregation of duties, and lifting what a review has excluded.

#[cfg(test)]
mod tests;

use model::check::{Checker, DESCRIPTION_LIMIT};
use model::records::*;
use model::{Permission, Principal, Problem, Result};

use crate::access::proofs::Managed;
use crate::directory::Entry;
use crate::{Directory, Transaction, View};

impl Directory {
    pub(crate) fn exception_for<'a>(
        &self,
        person: &'a Person,
        id: AssignmentId,
        at: Instant,
    ) -> Option<&'a SegregationException> {
        person.segregation_exceptions.iter().find(|exception| exception.assignment == id && at < exception.until)
    }
}

impl View {
    /// The exceptions that have not ended, for the roles that the actor sees.
    pub fn segregation_exceptions<'a>(
        &'a self,
        entry: &'a Entry,
    ) -> impl Iterator<Item = (&'a SegregationException, &'a Role)> {
        let held = self.directory.current_and_future(entry, self.now).filter(|(_, role)| self.sees_role(role));
        held.filter_map(|(held, role)| Some((self.directory.exception_for(&entry.person, held.id, self.now)?, role)))
    }

    pub fn exclusions<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = (&'a Exclusion, &'a Role)> {
        entry.person.exclusions.iter().filter_map(|excluded| Some((excluded, self.role(excluded.role).ok()?)))
    }

    /// Lifting an exclusion gives the role back, so it needs the rights to grant it.
    pub fn may_lift(&self, entry: &Entry, excluded: &Exclusion) -> Result<Managed<Person>> {
        let (managed, role) = (self.may_manage(entry)?, self.role(excluded.role)?);
        self.check_authority_over(entry, role)?;
        let details = AssignmentDetails { parameters: excluded.parameters.clone(), ..AssignmentDetails::default() };
        self.has_rights_of(role, &details).map(|()| managed)
    }

    pub fn may_approve_exception(&self, entry: &Entry) -> Result<Managed<Person>> {
        self.require(Permission::System)?;
        Problem::OwnAssignments.when(self.principal == Principal::Person(entry.person.lmid))?;
        self.may_manage(entry)
    }
}

impl Transaction {
    pub fn lift_exclusion(&mut self, lmid: Lmid, revoked: AssignmentId) -> Result {
        let entry = self.person(lmid)?;
        let excluded = self.exclusions(entry).find(|(excluded, _)| excluded.assignment == revoked);
        let managed = self.may_lift(entry, excluded.ok_or(Problem::NotFound)?.0)?;
        let mut person = Person::clone(&entry.person);
        person.exclusions.retain(|excluded| excluded.assignment != revoked);
        self.attempt(|transaction| transaction.put(&managed, person))
    }

    /// Grants a role that is in conflict, until the exception ends. If the person holds it directly already, that
    /// assignment gets the end.
    pub fn approve_exception(&mut self, lmid: Lmid, role: RoleId, mut asked: RequestDetails) -> Result {
        let (entry, role) = (self.person(lmid)?.clone(), self.role(role)?.clone());
        let managed = self.may_approve_exception(&entry)?;
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.required_line("reason", &mut asked.reason, DESCRIPTION_LIMIT);
        checker.report_if(asked.valid_until.is_none(), "valid_until", Problem::Required);
        let too_long = Problem::ExceptionTooLong { days: LONGEST_EXCEPTION.num_days() };
        checker.report_if(asked.valid_until > Some(self.now + LONGEST_EXCEPTION), "valid_until", too_long);
        checker.finish()?;

        let parameters = crate::assignments::parameters::checked_for_grant(self, &role, asked.parameters.clone())?;
        let is_same = |held: &&Assignment| {
            (held.role, &held.details.parameters) == (role.id, &parameters)
                && held.direct_role().is_some_and(|direct| direct.kind == DirectRoleKind::Assignment)
        };
        let held = self.directory.current_and_future(&entry, self.now).map(|(held, _)| held).find(is_same).cloned();
        let valid_from = held.as_ref().and_then(|held| held.details.valid_from);
        let granted_at = held.as_ref().map_or(self.now, |held| held.granted_at);
        let grantable = self.may_grant(&entry, &role, AssignmentDetails { valid_from, ..asked.terms() }, granted_at)?;
        let (details, until) = (grantable.details().clone(), grantable.details().valid_until.unwrap_or(self.now));
        self.attempt(|transaction| {
            let assignment = match held {
                Some(held) => {
                    let id = held.id;
                    transaction
                        .put(&grantable, Assignment { version: held.version + 1, details: details.into(), ..held })
                        .map(|()| id)
                }
                None => transaction.assign(&grantable, lmid, role.id, details, transaction.own_origin()),
            }?;
            Problem::NoConflict.when(transaction.check_no_conflict(lmid, assignment).is_ok())?;
            let (mut person, approved_by) =
                (Person::clone(&entry.person), transaction.own_person().map(|own| own.lmid));
            person
                .segregation_exceptions
                .retain(|other| other.assignment != assignment && transaction.now < other.until);
            let exception =
                SegregationException { assignment, role: role.id, until, reason: asked.reason, approved_by };
            person.segregation_exceptions.push(exception);
            transaction.put(&managed, person)
        })
    }
}
