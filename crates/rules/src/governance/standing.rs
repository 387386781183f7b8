//! A person's class, and the state of their assignments, at an instant. It is all worked out when asked, so it is never
//! out of date.

use model::records::*;
use model::{Problem, Result};

use crate::Directory;
use crate::directory::Entry;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Standing {
    pub class: Class,
    /// The highest class that the person has, will get, or could be given back.
    pub ceiling: Class,
}

impl Directory {
    pub(crate) fn standing(&self, entry: &Entry, now: Instant) -> Standing {
        let tags = self.current_and_future(entry, now).filter(|(_, role)| role.details.tag);
        Standing {
            class: self.class_at(entry, now),
            ceiling: tags.map(|(_, role)| role.details.class).max().unwrap_or_default(),
        }
    }

    pub(crate) fn class_at(&self, entry: &Entry, instant: Instant) -> Class {
        self.deciding_tag(entry, instant).map_or(Class::NONE, |(_, role)| role.details.class)
    }

    pub(crate) fn can_sign_in(&self, entry: &Entry, now: Instant) -> bool {
        entry.person.machine_of.is_none() && self.has_access(entry, now)
    }

    /// What a person and a machine both need to sign in.
    pub(crate) fn has_access(&self, entry: &Entry, now: Instant) -> bool {
        self.is_active(&entry.person, now) && self.class_at(entry, now) > Class::NONE
    }

    pub(crate) fn demands_second_factor(&self, entry: &Entry, now: Instant) -> bool {
        self.configuration.second_factor_class.is_some_and(|least| self.class_at(entry, now) >= least)
    }

    pub(crate) fn lacks_second_factor(&self, entry: &Entry, now: Instant) -> bool {
        !entry.person.has_any_second_factor() && self.demands_second_factor(entry, now)
    }

    pub(crate) fn direct_class_at(&self, entry: &Entry, instant: Instant) -> Class {
        self.direct_tag(entry, instant).map_or(Class::NONE, |(_, role)| role.details.class)
    }

    /// The tag role that sets the person's class. A tag role from a business role can raise the class, and never lowers
    /// it.
    pub(crate) fn deciding_tag<'a>(&'a self, entry: &'a Entry, instant: Instant) -> Option<(&'a Assignment, &'a Role)> {
        self.indirect_tags(entry, instant)
            .chain(self.direct_tag(entry, instant))
            .max_by_key(|(_, role)| role.details.class)
    }

    /// The tag role granted last among the direct ones in force; the higher one wins a tie.
    pub(crate) fn direct_tag<'a>(&'a self, entry: &'a Entry, instant: Instant) -> Option<(&'a Assignment, &'a Role)> {
        self.tags_in_force(entry, instant, true)
            .max_by_key(|(assignment, role)| (assignment.granted_at, role.details.class))
    }

    pub(crate) fn indirect_tags<'a>(
        &'a self,
        entry: &'a Entry,
        instant: Instant,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        self.tags_in_force(entry, instant, false)
    }

    fn tags_in_force<'a>(
        &'a self,
        entry: &'a Entry,
        instant: Instant,
        direct: bool,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        let held = entry.assignments.iter().filter(move |held| held.origin.business_role().is_none() == direct);
        self.with_roles(held).filter(move |(assignment, role)| {
            role.details.tag && self.own_state(entry, assignment, role, instant) == AssignmentState::InForce
        })
    }

    /// The checks of a grant that concern the role and the recipient, whoever the actor is.
    pub(crate) fn can_receive(
        &self,
        entry: &Entry,
        role: &Role,
        may_lend: bool,
        now: Instant,
        start: Option<Instant>,
    ) -> Result {
        Problem::RoleInactive.unless(role.details.active)?;
        if let Some(client) = entry.person.machine_of.filter(|_| !role.details.tag) {
            let application = self.clients.get(&client).and_then(|client| client.details.application);
            Problem::RoleNotForMachine.unless(role.details.application == application && role.built_in().is_none())?;
        }
        Problem::OutsideGrantWindow.unless(role.details.grant_window().contains(now))?;
        let lent = may_lend && role.built_in().is_some_and(BuiltIn::is_lendable);
        let needed = if lent { Class::ORG_ADMIN } else { role.details.class };
        // A grant that starts later may rely on the class that the person will have by then.
        let later = start.filter(|start| *start > now).map_or(Class::NONE, |start| self.class_at(entry, start));
        let person = self.class_at(entry, now).max(later);
        Problem::PersonClassTooLow { role: needed, person }.when(!role.details.tag && person < needed)
    }

    /// Now, and each later instant at which the person's class may change by itself.
    pub(crate) fn class_change_times(&self, entry: &Entry, now: Instant) -> Vec<Instant> {
        let tags = self.holdings(entry).filter(|(_, role)| role.details.tag);
        let bounds = tags.flat_map(|(assignment, _)| [assignment.details.valid_from, assignment.details.valid_until]);
        bounds.flatten().filter(|instant| *instant > now).chain([now]).collect()
    }

    /// The person's assignments that have not ended, including future and switched-off ones.
    pub(crate) fn current_and_future<'a>(
        &'a self,
        entry: &'a Entry,
        now: Instant,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        self.holdings(entry).filter(move |(assignment, _)| !assignment.details.validity().has_ended(now))
    }

    pub(crate) fn assignment_states<'a>(
        &'a self,
        entry: &'a Entry,
        now: Instant,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role, AssignmentState)> {
        let (class, is_active) = (self.class_at(entry, now), self.is_active(&entry.person, now));
        self.holdings(entry).map(move |(assignment, role)| {
            let state = match self.own_state(entry, assignment, role, now) {
                AssignmentState::InForce if !is_active => AssignmentState::PersonNotActive,
                AssignmentState::InForce if role.needs_holder_class() && role.details.class > class => {
                    AssignmentState::ClassTooLow
                }
                state => state,
            };
            (assignment, role, state)
        })
    }

    /// The assignments that other systems are told of. A superseded tag role is in force, but does not set the class.
    pub(crate) fn in_force<'a>(
        &'a self,
        entry: &'a Entry,
        at: Instant,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        let is_superseded = move |held: &Assignment, role: &Role| {
            role.details.tag && self.deciding_tag(entry, at).is_none_or(|(deciding, _)| deciding.id != held.id)
        };
        self.assignment_states(entry, at)
            .filter(move |(held, role, state)| *state == AssignmentState::InForce && !is_superseded(held, role))
            .map(|(held, role, _)| (held, role))
    }

    /// The people who are super administrators by direct grants, and will stay so unless someone changes that.
    pub(crate) fn lasting_super_administrators(&self, now: Instant) -> impl Iterator<Item = &Entry> {
        let super_admin = BuiltIn::SuperAdmin;
        self.people.holders(super_admin.id()).filter(move |entry| {
            let holds_for_ever = self.assignment_states(entry, now).any(|(assignment, role, state)| {
                role.id == super_admin.id()
                    && assignment.origin.business_role().is_none()
                    && state == AssignmentState::InForce
                    && assignment.details.valid_until.is_none()
            });
            holds_for_ever
                && self.stays_active(&entry.person, now)
                && self
                    .class_change_times(entry, now)
                    .into_iter()
                    .all(|instant| self.direct_class_at(entry, instant) >= super_admin.class())
        })
    }

    /// An assignment's state, without regard to the holder's status and class.
    fn own_state(&self, entry: &Entry, assignment: &Assignment, role: &Role, now: Instant) -> AssignmentState {
        let validity = assignment.details.validity();
        if validity.has_ended(now) {
            AssignmentState::Ended
        } else if !assignment.details.enabled {
            AssignmentState::SwitchedOff
        } else if !validity.has_started(now) {
            AssignmentState::NotStarted
        } else if !role.details.active {
            AssignmentState::RoleInactive
        } else {
            self.business_role_state(entry, assignment, now)
        }
    }
}
