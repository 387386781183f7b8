//! Whether the actor may give a role to a person, or take it away.

use chrono::TimeDelta;
use model::records::*;
use model::{Principal, Problem, Result};

use super::parameters::checked_for_grant;
use crate::access::Scope;
use crate::access::proofs::{MayDelete, MayPut};
use crate::directory::Entry;
use crate::{Directory, View};

/// The actor may give this role to this person, with exactly these details.
pub(crate) struct Grantable {
    person: Lmid,
    role: RoleId,
    details: AssignmentDetails,
}

/// The actor may withdraw this assignment, or change it in a way that gives no more than it does now.
pub struct Withdrawable(Assignment);

impl Grantable {
    /// The details as they were checked: tidied, and with the end that the role's validity period sets.
    pub fn details(&self) -> &AssignmentDetails {
        &self.details
    }
}

impl MayPut<Assignment> for Grantable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        (assignment.person, assignment.role, &*assignment.details) == (self.person, self.role, &self.details)
    }
}

impl MayPut<Assignment> for Withdrawable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        assignment.id == self.0.id && !assignment.details.widens(&self.0.details)
    }
}

impl MayDelete<Assignment> for Withdrawable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        assignment.id == self.0.id
    }
}

impl View {
    /// Runs every check of a grant except segregation of duties, which can be checked only once the assignment is
    /// stored.
    pub(crate) fn may_grant(
        &self,
        entry: &Entry,
        role: &Role,
        mut details: AssignmentDetails,
        granted_at: Instant,
    ) -> Result<Grantable> {
        self.may_grant_from(entry, role, details.valid_from)?;
        self.check_validity(&details)?;
        details.parameters = checked_for_grant(self, role, details.parameters)?;
        self.has_rights_of(role, &details)?;
        Ok(Grantable {
            person: entry.person.lmid,
            role: role.id,
            details: self.limited_to_period(role, details, granted_at)?,
        })
    }

    /// Checks the grant that a source makes by adding someone to a group. Catalogues do not limit it.
    pub(crate) fn may_add_to_group(&self, entry: &Entry, role: &Role) -> Result<Grantable> {
        self.group(role.id)?;
        self.may_withdraw(entry, role, &AssignmentDetails::default())?;
        self.directory.can_receive(entry, role, false, self.now, None)?;
        checked_for_grant(self, role, Parameters::new())?;
        let details = self.limited_to_period(role, AssignmentDetails::default(), self.now)?;
        Ok(Grantable { person: entry.person.lmid, role: role.id, details })
    }

    pub(crate) fn may_change_roles_of(&self, entry: &Entry) -> Result {
        self.may_manage(entry).and(self.is_someone_else(entry))
    }

    pub(crate) fn is_someone_else(&self, entry: &Entry) -> Result {
        Problem::OwnAssignments.when(self.principal == Principal::Person(entry.person.lmid) && !self.rights.is_super())
    }

    /// Whether the actor may withdraw, shorten or switch off an assignment with these details.
    pub fn may_withdraw(&self, entry: &Entry, role: &Role, details: &AssignmentDetails) -> Result {
        self.may_change_roles_of(entry)?;
        self.outranks(entry, role)?;
        self.has_rights_of(role, details)
    }

    /// Whether the actor may edit or withdraw this assignment. One that a business role made changes only with that
    /// business role.
    pub fn may_change_assignment(&self, entry: &Entry, assignment: &Assignment, role: &Role) -> Result<Withdrawable> {
        let withdrawable = self.may_switch_off(entry, assignment, role)?;
        Problem::GivenByBusinessRole.when(assignment.origin.business_role().is_some()).map(|()| withdrawable)
    }

    pub(super) fn may_switch_off(&self, entry: &Entry, assignment: &Assignment, role: &Role) -> Result<Withdrawable> {
        self.may_withdraw(entry, role, &assignment.details).map(|()| Withdrawable(assignment.clone()))
    }

    /// Whether a catalogue role assigner may grant anything at all to this person.
    pub fn may_assign_to(&self, entry: &Entry) -> Result {
        self.reaches_ceiling(entry).and(self.is_someone_else(entry))
    }

    /// The checks of a grant that concern the actor: their scope, their class and their catalogues.
    pub(crate) fn check_authority_over(&self, entry: &Entry, role: &Role) -> Result {
        if self.may_assign_from_catalogue(entry, role) {
            self.may_assign_to(entry)?;
            return self.outranks(entry, role);
        }
        Problem::NotInCatalogue.unless(self.sees_person(&entry.person))?;
        self.may_change_roles_of(entry)?;
        self.outranks(entry, role)?;
        role.administration().map(|held| self.reach_of(held)).transpose()?;
        self.catalogues_offer(&entry.person.units, role)
    }

    /// The checks of a grant that depend neither on its end nor on its parameters.
    fn may_grant_from(&self, entry: &Entry, role: &Role, start: Option<Instant>) -> Result {
        self.check_authority_over(entry, role)?;
        self.directory.can_receive(entry, role, self.rights.is_super(), self.now, start)
    }

    /// Whether some choice of dates and parameters could make a grant succeed.
    pub fn may_offer(&self, entry: &Entry, role: &Role) -> Result {
        self.may_grant_from(entry, role, None)?;
        self.is_ever_free_of_conflict(entry, role)
    }

    pub(crate) fn is_ever_free_of_conflict(&self, entry: &Entry, role: &Role) -> Result {
        let starting = |start: Instant| {
            let details = AssignmentDetails {
                valid_from: Some(start),
                valid_until: Some(start + TimeDelta::seconds(1)),
                ..AssignmentDetails::default()
            };
            let trial = Assignment {
                id: AssignmentId(u32::MAX),
                role: role.id,
                details: details.into(),
                ..Assignment::default()
            };
            self.free_of_conflict(&entry.with(trial.clone()), &trial)
        };
        let bounds =
            entry.assignments.iter().flat_map(|held| [held.details.valid_from, held.details.valid_until]).flatten();
        let mut later = bounds.filter(|bound| *bound > self.now);
        starting(self.now)
            .or_else(|refusal| if later.any(|start| starting(start).is_ok()) { Ok(()) } else { Err(refusal) })
    }

    /// Refuses one of the person's assignments if it violates segregation of duties.
    pub fn free_of_conflict(&self, entry: &Entry, assignment: &Assignment) -> Result {
        self.directory
            .conflict(entry, assignment, self.now)
            .map_or(Ok(()), |conflict| Err(self.conflict_problem(conflict).into()))
    }

    pub(crate) fn outranks(&self, entry: &Entry, role: &Role) -> Result {
        if self.rights.is_super() {
            return Ok(());
        }
        let own = self.rights.class;
        Problem::RoleClassTooHigh { role: role.details.class, own }.unless(own > role.details.class)?;
        let ceiling = self.standing(entry).ceiling;
        Problem::TagNeedsClassAboveCeiling { ceiling }.when(role.details.tag && own <= ceiling)
    }

    /// Whether the actor has every administration right that this assignment gives.
    pub(crate) fn has_rights_of(&self, role: &Role, details: &AssignmentDetails) -> Result {
        let Some(administration) = role.administration() else { return Ok(()) };
        let (reach, scope) = (self.reach_of(administration)?, Scope::given_by(administration, details));
        Problem::AdministrationRoleNotHeld
            .unless(details.clients().all(|client| self.rights.manages_client(client)))?;
        let catalogues_covered = details.catalogues().all(|catalogue| self.covers_catalogue(catalogue));
        Problem::ScopeBeyondOwn.unless(catalogues_covered && reach.includes(&self.directory, &scope))
    }

    fn reach_of(&self, role: BuiltIn) -> Result<Scope> {
        self.rights.reach_of(role).ok_or_else(|| Problem::AdministrationRoleNotHeld.into())
    }

    /// Raising a person's class brings their dormant administration roles into force. That has the same effect as
    /// granting those roles, so the actor must have the rights of each of them.
    pub(crate) fn wakes_nothing_wider(&self, earlier: &Directory, before: &Entry, after: &Entry) -> Result {
        let directory = &self.directory;
        let instants =
            [directory.class_change_times(before, self.now), directory.class_change_times(after, self.now)].concat();
        let wakes = |needed: Class| {
            instants.iter().any(|instant| {
                earlier.class_at(before, *instant) < needed && directory.class_at(after, *instant) >= needed
            })
        };
        let wider = |(assignment, role): (&Assignment, &Role)| {
            // A role that was lent below its class starts to work at class 30, the lowest class that can administer a
            // subtree.
            let needed = if role.needs_holder_class() { role.details.class } else { Class::ORG_ADMIN };
            // Ask the cheap question first: `wakes` reads all of the person's assignments.
            self.has_rights_of(role, &assignment.details).is_err() && (wakes(needed) || wakes(role.details.class))
        };
        Problem::WouldWakeWiderRights.when(directory.current_and_future(after, self.now).any(wider))
    }
}
