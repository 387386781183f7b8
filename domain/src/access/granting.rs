//! Whether the actor may give a role to a person, or take it away.

use super::{Principal, View};
use crate::directory::Entry;
use crate::model::*;
use crate::{Decision, Problem};

impl View {
    /// What withdrawing, shortening and switching off need.
    pub fn may_withdraw(&self, entry: &Entry, role: &Role, details: &AssignmentDetails) -> Decision {
        self.may_manage(entry)?;
        Problem::OwnAssignments
            .when(self.principal == Principal::Person(entry.person.lmid) && !self.rights.is_super())?;
        self.outranks(entry, role)?;
        self.covers(role, details)
    }

    /// Everything about a grant that can be said before its dates and parameters are known.
    pub fn may_grant(&self, entry: &Entry, role: &Role) -> Decision {
        self.may_withdraw(entry, role, &AssignmentDetails::default())?;
        Problem::RoleInactive.unless(role.details.active)?;
        Problem::OutsideGrantWindow.unless(role.details.grant_window().contains(self.now))?;
        let lent = self.rights.is_super() && role.built_in().is_some_and(BuiltIn::is_lendable);
        let needed = if lent { Class::ORG_ADMIN } else { role.details.class };
        let person = self.standing(entry).class;
        Problem::PersonClassTooLow { role: needed, person }.when(!role.details.tag && person < needed)
    }

    pub(super) fn outranks(&self, entry: &Entry, role: &Role) -> Decision {
        if self.rights.is_super() {
            return Ok(());
        }
        let own = self.rights.class;
        Problem::RoleClassTooHigh { role: role.details.class, own }.unless(own > role.details.class)?;
        let ceiling = self.standing(entry).ceiling;
        Problem::TagNeedsClassAboveCeiling { ceiling }.when(role.details.tag && own <= ceiling)
    }

    /// Whether the actor has every administration right that this assignment gives.
    pub(crate) fn covers(&self, role: &Role, details: &AssignmentDetails) -> Decision {
        let Some(administration) = role.administration() else { return Ok(()) };
        Problem::AdministrationRoleNotHeld.unless(self.rights.has(administration))?;
        Problem::ScopeBeyondOwn.unless(details.scope().all(|unit| self.sees_unit(&unit)))
    }

    /// A higher class brings dormant administration roles into force. That hands them out as surely
    /// as a grant does, so the actor must cover each of them.
    pub(crate) fn wakes_nothing_wider(&self, before: &Entry, after: &Entry) -> Decision {
        let directory = &self.directory;
        let instants = [directory.turning_points(before, self.now), directory.turning_points(after, self.now)].concat();
        let wakes = |needed: Class| {
            instants.iter().any(|instant| {
                directory.class_at(before, *instant) < needed && directory.class_at(after, *instant) >= needed
            })
        };
        let wider = |(assignment, role): (&Assignment, &Role)| {
            // A lent role starts to reach people with the lowest class that can have a subtree.
            let needed = if role.needs_holder_class() { role.details.class } else { Class::ORG_ADMIN };
            (wakes(needed) || wakes(role.details.class)) && self.covers(role, &assignment.details).is_err()
        };
        Problem::WouldWakeWiderRights.when(directory.unended(after, self.now).any(wider))
    }
}
