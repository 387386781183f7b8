//! Re-evaluating the business roles of each changed person, in the transaction of the change.

use model::records::*;
use model::{Principal, Problem, Result};

use crate::access::proofs::{MayPut, Unrestricted};
use crate::directory::Entry;
use crate::governance::Plan;
use crate::{Directory, Transaction};

impl Transaction {
    /// Re-evaluates people whom this transaction has not changed.
    pub(crate) fn apply_business_roles_to(&mut self, _: &Unrestricted, people: &[Lmid]) -> Result {
        self.awaiting_business_roles.extend(people.iter().map(|lmid| (*lmid, None)));
        self.apply_business_roles()
    }

    pub(super) fn apply_business_roles(&mut self) -> Result {
        while let Some((lmid, before)) = self.awaiting_business_roles.pop_first() {
            let Some(entry) = self.directory.people.get(lmid).cloned() else { continue };
            let plan = self.directory.plan(&entry, self.now);
            let is_being_disabled = entry.person.status == Status::Disabled
                && before.as_ref().is_some_and(|before| before.person.status != Status::Disabled);
            // Two cases are not checked. Disabling must always work for a leaver, and no role of a disabled person is
            // in force. Registering or confirming an address is nobody's edit: the business role's author decided what
            // it gives.
            let is_an_edit = !matches!(self.principal, Principal::Anonymous | Principal::LinkHolder(_));
            if !self.rights().is_super() && is_an_edit {
                self.keeps_partner_terms(&self.directory, before.as_ref(), &entry)?;
            }
            if !self.rights().is_super() && is_an_edit && !is_being_disabled {
                self.may_cause_gains(&self.directory, before.as_ref(), &entry)?;
            }
            self.apply_plan(plan);
            before.iter().for_each(|before| self.follow_activity(&before.person, &entry.person));
            self.awaiting_business_roles.remove(&lmid);
        }
        Ok(())
    }

    /// Checks what business roles give a person because of a change. `earlier` is the directory that `before` is from.
    pub(crate) fn may_cause_gains(&self, earlier: &Directory, before: Option<&Entry>, after: &Entry) -> Result {
        self.hands_out_nothing_wider(earlier, before, after)?;
        self.may_cause_matches(earlier, before, after)
    }

    /// Refuses a change that makes a business role give a tag or administration role which the actor could not grant,
    /// now or on a later day. Roles that were due without the change do not count.
    fn hands_out_nothing_wider(&self, earlier: &Directory, before: Option<&Entry>, changed: &Entry) -> Result {
        let directory = &self.directory;
        for at in directory.planning_times(before.into_iter().chain([changed]), self.now) {
            let (due, result) =
                (before.map(|before| earlier.plan(before, at).result), directory.plan(changed, at).result);
            let was_due = |given: &Assignment| {
                due.iter().flat_map(|due| &due.assignments).any(|other| {
                    (other.origin, other.role, &other.details.parameters)
                        == (given.origin, given.role, &given.details.parameters)
                })
            };
            for (given, role) in directory.holdings(&result) {
                if role.is_privileged() && given.origin.business_role().is_some() && !was_due(given) {
                    let could_grant = self
                        .is_someone_else(changed)
                        .and(self.outranks(changed, role))
                        .and(self.has_rights_of(role, &given.details));
                    Problem::WouldGainThroughRule.when(could_grant.is_err())?;
                }
            }
            due.iter().try_for_each(|due| self.wakes_nothing_wider(earlier, due, &result))?;
        }
        Ok(())
    }

    /// This needs no proof: the author of each business role was checked when they saved it.
    fn apply_plan(&mut self, plan: Plan<'_>) {
        for assignment in plan.kept {
            self.store(assignment.into());
        }
        for assignment in plan.losses {
            self.remove(Record::Assignment(assignment));
        }
        for assignment in plan.gains {
            let id = AssignmentId(self.next_id());
            self.store(Assignment { id, ..assignment }.into());
        }
        if plan.drops_manual_grant {
            let mut person = Person::clone(&plan.result.person);
            person.business_roles.retain(|grant| {
                self.directory
                    .business_roles
                    .get(&grant.business_role)
                    .is_some_and(|business_role| !business_role.deleting)
            });
            self.store(person.into());
        }
    }

    /// Saves a person, unless the change makes a segregation filter exclude them from a role that they hold.
    pub(crate) fn put_without_new_conflict(&mut self, proof: &dyn MayPut<Person>, person: Person) -> Result {
        self.without_new_conflict(person.lmid, |transaction| transaction.put(proof, person))
    }

    pub(crate) fn without_new_conflict(&mut self, lmid: Lmid, change: impl FnOnce(&mut Self) -> Result) -> Result {
        let violations = |transaction: &Self| {
            let found = transaction
                .directory
                .people
                .get(lmid)
                .into_iter()
                .flat_map(|entry| transaction.directory.violations(entry, transaction.now));
            found.map(|(role, _)| role.id).collect::<Vec<RoleId>>()
        };
        let known = violations(self);
        self.attempt(|transaction| {
            change(transaction)?;
            transaction.apply_business_roles()?;
            match violations(transaction).into_iter().find(|role| !known.contains(role)) {
                Some(role) => {
                    Err(transaction.conflict_problem(crate::governance::Conflict { with: Some(role) }).into())
                }
                None => Ok(()),
            }
        })
    }
}
