//! Whether the actor may give a role to a person, or take it away.

use chrono::TimeDelta;
use model::records::*;
use model::{Principal, Problem, Result};

use crate::directory::Entry;
use crate::{Directory, View};

impl View {
    pub(crate) fn may_change_roles_of(&self, entry: &Entry) -> Result {
        self.may_manage(entry).and(self.is_someone_else(entry))
    }

    pub(crate) fn is_someone_else(&self, entry: &Entry) -> Result {
        Problem::OwnAssignments.when(self.principal == Principal::Person(entry.person.lmid) && !self.rights.is_super())
    }

    /// What withdrawing, shortening and switching off need.
    pub fn may_withdraw(&self, entry: &Entry, role: &Role, details: &AssignmentDetails) -> Result {
        self.may_change_roles_of(entry)?;
        self.outranks(entry, role)?;
        self.covers(role, details)
    }

    /// Whether one assignment can be edited or withdrawn by itself.
    pub fn may_change_assignment(&self, entry: &Entry, assignment: &Assignment, role: &Role) -> Result {
        self.may_withdraw(entry, role, &assignment.details)?;
        Problem::GivenByBusinessRole.when(assignment.origin.business_role().is_some())
    }

    /// What an assigner needs of a person, whichever role it is about.
    pub fn may_assign_to(&self, entry: &Entry) -> Result {
        self.reaches_ceiling(entry).and(self.is_someone_else(entry))
    }

    /// The part of a grant that is about the actor.
    pub(crate) fn has_say_over(&self, entry: &Entry, role: &Role) -> Result {
        if self.assigns(entry, role) {
            self.may_assign_to(entry)?;
            return self.outranks(entry, role);
        }
        Problem::NotInCatalogue.unless(self.sees_person(&entry.person))?;
        self.may_withdraw(entry, role, &AssignmentDetails::default())?;
        self.catalogues_offer(&entry.person.units, role)
    }

    /// Everything about a grant that does not depend on its end and its parameters.
    pub(crate) fn may_grant(&self, entry: &Entry, role: &Role, start: Option<Instant>) -> Result {
        self.has_say_over(entry, role)?;
        self.directory.can_receive(entry, role, self.rights.is_super(), self.now, start)
    }

    /// Whether some choice of dates and parameters could make a grant succeed.
    pub fn may_offer(&self, entry: &Entry, role: &Role) -> Result {
        self.may_grant(entry, role, None)?;
        self.is_ever_free_of_conflict(entry, role)
    }

    pub(crate) fn is_ever_free_of_conflict(&self, entry: &Entry, role: &Role) -> Result {
        let starting = |start: Instant| {
            let details = AssignmentDetails {
                valid_from: Some(start),
                valid_until: Some(start + TimeDelta::seconds(1)),
                ..AssignmentDetails::default()
            };
            let trial = Assignment { id: AssignmentId(u32::MAX), role: role.id, details, ..Assignment::default() };
            self.free_of_conflict(&entry.with(trial.clone()), &trial)
        };
        let bounds =
            entry.assignments.iter().flat_map(|held| [held.details.valid_from, held.details.valid_until]).flatten();
        let mut later = bounds.filter(|bound| *bound > self.now);
        starting(self.now)
            .or_else(|refusal| if later.any(|start| starting(start).is_ok()) { Ok(()) } else { Err(refusal) })
    }

    /// Whether segregation of duties admits one of the person's assignments.
    pub fn free_of_conflict(&self, entry: &Entry, assignment: &Assignment) -> Result {
        self.directory
            .conflict(entry, assignment, self.now)
            .map_or(Ok(()), |conflict| Err(self.worded(conflict).into()))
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
    pub(crate) fn covers(&self, role: &Role, details: &AssignmentDetails) -> Result {
        let Some(administration) = role.administration() else { return Ok(()) };
        Problem::AdministrationRoleNotHeld.unless(self.rights.has(administration))?;
        Problem::AdministrationRoleNotHeld
            .unless(details.clients().all(|client| self.rights.manages_client(client)))?;
        let catalogues_covered = details.catalogues().all(|catalogue| self.covers_catalogue(catalogue));
        Problem::ScopeBeyondOwn.unless(catalogues_covered && details.scope().all(|unit| self.sees_unit(&unit)))
    }

    /// A higher class brings dormant administration roles into force. That hands them out as surely
    /// as a grant does, so the actor must cover each of them.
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
            // A lent role starts to reach people with the lowest class that can have a subtree.
            let needed = if role.needs_holder_class() { role.details.class } else { Class::ORG_ADMIN };
            (wakes(needed) || wakes(role.details.class)) && self.covers(role, &assignment.details).is_err()
        };
        Problem::WouldWakeWiderRights.when(directory.current_and_future(after, self.now).any(wider))
    }
}
