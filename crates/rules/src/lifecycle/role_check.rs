//! After a move or a return, a person's administrators choose which of their direct roles stay.

use std::collections::BTreeSet;

use model::records::*;
use model::{Problem, Result};

use crate::access::proofs::{MayPut, demand};
use crate::directory::Entry;
use crate::{Directory, Transaction, View};

/// A direct role on which nobody has decided yet.
pub struct RoleToCheck<'a> {
    pub role: DirectRole,
    /// The assignment itself, or those that the business role made.
    pub assignments: Vec<(&'a Assignment, &'a Role)>,
    pub is_switched_off: bool,
}

/// The actor may bring this person back, and so has to switch off their direct roles, whatever their class.
struct Returning(Lmid);

impl MayPut<Assignment> for Returning {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        assignment.person == self.0 && !assignment.details.enabled
    }
}

impl Directory {
    fn undecided<'a>(&'a self, entry: &'a Entry, now: Instant) -> Vec<RoleToCheck<'a>> {
        let Some(check) = &entry.person.role_check else { return Vec::new() };
        let undecided = |role: &DirectRole| {
            let held = self.current_and_future(entry, now).filter(|(held, _)| held.direct_role() == Some(*role));
            let (assignments, is_switched_off): (Vec<_>, bool) = (held.collect(), check.switched_off.contains(role));
            // Withdrawing a role in the usual way decides on it too, and so does switching it on.
            let is_open = assignments.iter().any(|(held, _)| !(is_switched_off && held.details.enabled));
            is_open.then_some(RoleToCheck { role: *role, assignments, is_switched_off })
        };
        check.roles.iter().filter_map(undecided).collect()
    }

    /// A check of all the person's direct roles. What an earlier check switched off stays so.
    fn role_check(&self, entry: &Entry, cause: RoleCheckCause, now: Instant) -> Option<Box<RoleCheck>> {
        let direct = || self.current_and_future(entry, now).filter_map(|(held, _)| Some((held.direct_role()?, held)));
        let earlier = self.undecided(entry, now).into_iter().filter(|open| open.is_switched_off).map(|open| open.role);
        let enabled = direct().filter(|(_, held)| held.details.enabled && cause == RoleCheckCause::Returned);
        let switched_off: BTreeSet<DirectRole> = earlier.chain(enabled.map(|(role, _)| role)).collect();
        let roles: BTreeSet<DirectRole> = direct().map(|(role, _)| role).collect();
        (!roles.is_empty()).then(|| {
            Box::new(RoleCheck {
                cause: if switched_off.is_empty() { cause } else { RoleCheckCause::Returned },
                since: self.day_of(now),
                roles: Vec::from_iter(roles),
                switched_off: Vec::from_iter(switched_off),
            })
        })
    }
}

impl View {
    /// The undecided roles that the actor sees. There are none while the person is a leaver.
    pub fn roles_to_check<'a>(&'a self, entry: &'a Entry) -> Vec<RoleToCheck<'a>> {
        let mut open = self.directory.undecided(entry, self.now);
        open.retain(|open| {
            open.assignments.iter().all(|(_, role)| self.sees_role(role))
                && !self.directory.is_leaver(&entry.person, self.now)
        });
        open
    }

    /// Whether the person's present units would give them this role: their catalogues offer it, and a subtree that it
    /// delegates is one that the person belongs to.
    pub fn is_offered_where_they_are(&self, person: &Person, open: &RoleToCheck<'_>) -> bool {
        let (directory, tree) = (&self.directory, &self.directory.tree);
        let units = || person.units.iter().filter(|unit| self.sees_unit(unit));
        open.assignments.iter().all(|(held, role)| {
            let offers = |unit: &UnitId| {
                let mut catalogues = directory.catalogues_at(unit).into_iter();
                catalogues.any(|(catalogue, _)| catalogue.details.roles.contains(&role.id))
                    || !directory.uses_catalogues(unit)
            };
            let is_near = |root: UnitId| units().any(|unit| tree.is_within(unit, &root) || tree.is_within(&root, unit));
            (role.fits_catalogues().is_err() || units().any(offers))
                && (role.administration().is_none() || held.details.scope().all(is_near))
        })
    }

    /// Keeping a role and withdrawing it need the same rights.
    pub fn may_decide_on(&self, entry: &Entry, open: &RoleToCheck<'_>) -> Result {
        open.assignments.iter().try_for_each(|(held, role)| self.may_withdraw(entry, role, &held.details))
    }

    /// Keeping a role that is switched off grants it anew.
    pub fn may_keep(&self, entry: &Entry, open: &RoleToCheck<'_>) -> Result {
        self.may_decide_on(entry, open)?;
        let mut to_grant = open.assignments.iter().filter(|_| open.is_switched_off);
        to_grant.try_for_each(|(_, role)| self.check_authority_over(entry, role))
    }

    /// `after`, with a check of their roles if they have left a unit and are still in one.
    pub(crate) fn after_move(&self, before: &Entry, after: Person) -> Person {
        if after.units.is_empty() || before.person.units.is_subset(&after.units) {
            return after;
        }
        Person { role_check: self.directory.role_check(before, RoleCheckCause::Moved, self.now), ..after }
    }
}

impl Transaction {
    /// If `after` brings a leaver back, switches off their direct roles and adds the check. The caller stores the person.
    pub(crate) fn after_return(&mut self, proof: &dyn MayPut<Person>, before: &Entry, after: Person) -> Result<Person> {
        if !self.directory.is_return(&before.person, &after, self.now) {
            return Ok(after);
        }
        demand(proof.covers(&after, &self.directory), &after)?;
        let (role_check, now) = (self.directory.role_check(before, RoleCheckCause::Returned, self.now), self.now);
        let is_on = |held: &Assignment| held.details.enabled && !held.details.validity().has_ended(now);
        for held in before.assignments.iter().filter(|held| held.direct_role().is_some() && is_on(held)) {
            let details = AssignmentDetails { enabled: false, ..held.details.to_value() };
            self.put(
                &Returning(after.lmid),
                Assignment { version: held.version + 1, details: details.into(), ..Assignment::clone(held) },
            )?;
        }
        Ok(Person { role_check, ..after })
    }

    /// The person without this role among those to check, now that a reviewer has decided on it.
    pub(crate) fn with_role_checked(&self, entry: &Entry, role: DirectRole) -> Person {
        let (mut person, open) = (Person::clone(&entry.person), self.directory.undecided(entry, self.now));
        if let Some(check) = person.role_check.as_mut().filter(|check| !check.switched_off.contains(&role)) {
            check.roles.retain(|other| *other != role && open.iter().any(|open| open.role == *other));
        }
        person.role_check.take_if(|check| check.roles.is_empty());
        person
    }

    /// Decides on some of the roles to check. The others stay open, for an administrator who may decide on them.
    pub fn decide_roles(&mut self, lmid: Lmid, keep: &[DirectRole], withdraw: &[DirectRole]) -> Result {
        let entry = self.person(lmid)?.clone();
        let managed = self.may_manage(&entry)?;
        let open = self.roles_to_check(&entry);
        let find = |role: &DirectRole| open.iter().find(|open| open.role == *role).ok_or(Problem::NoRoleCheck);
        let mut to_switch_on: Vec<(bool, AssignmentId)> = Vec::new();
        for role in keep.iter().chain(withdraw) {
            let open = find(role)?;
            self.may_decide_on(&entry, open)?;
            let switched_off =
                open.assignments.iter().filter(|(held, _)| open.is_switched_off && !held.details.enabled);
            to_switch_on.extend(
                switched_off.filter(|_| !withdraw.contains(role)).map(|(held, role)| (!role.details.tag, held.id)),
            );
        }
        // Tag roles come first, since the others may need the class that they give.
        to_switch_on.sort();
        to_switch_on.dedup();
        self.attempt(|transaction| {
            for DirectRole { kind, id } in BTreeSet::from_iter(withdraw) {
                match kind {
                    DirectRoleKind::Assignment => transaction.withdraw(lmid, AssignmentId(*id)),
                    DirectRoleKind::BusinessRole => transaction.withdraw_business_role(lmid, BusinessRoleId(*id)),
                }?;
            }
            to_switch_on.iter().try_for_each(|(_, id)| transaction.switch_assignment(lmid, *id, true))?;
            let entry = transaction.person(lmid)?;
            let (mut person, mut rest) =
                (Person::clone(&entry.person), transaction.directory.undecided(entry, transaction.now));
            rest.retain(|open| !keep.contains(&open.role));
            person.role_check = person.role_check.filter(|_| !rest.is_empty()).map(|mut check| {
                check.roles = rest.iter().map(|open| open.role).collect();
                check.switched_off = rest.iter().filter(|open| open.is_switched_off).map(|open| open.role).collect();
                check
            });
            transaction.put(&managed, person)
        })
    }
}
