//! What a person's assignments amount to at an instant. Nothing here is stored, so nothing lags.

use model::records::*;
use model::{Decision, Problem};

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
        let tags = self.unended(entry, now).filter(|(_, role)| role.details.tag);
        Standing {
            class: self.class_at(entry, now),
            ceiling: tags.map(|(_, role)| role.details.class).max().unwrap_or_default(),
        }
    }

    pub(crate) fn class_at(&self, entry: &Entry, instant: Instant) -> Class {
        self.deciding_tag(entry, instant).map_or(Class::NONE, |(_, role)| role.details.class)
    }

    pub(crate) fn can_sign_in(&self, entry: &Entry, now: Instant) -> bool {
        entry.person.status == Status::Active && self.class_at(entry, now) > Class::NONE
    }

    pub(crate) fn direct_class_at(&self, entry: &Entry, instant: Instant) -> Class {
        self.direct_tag(entry, instant).map_or(Class::NONE, |(_, role)| role.details.class)
    }

    /// A tag role from a business role can raise the class, and never lowers it.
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
            role.details.tag && self.own_force(entry, assignment, role, instant) == Force::InForce
        })
    }

    /// What a grant asks of the role and the recipient, whoever makes it.
    pub(crate) fn can_receive(
        &self,
        entry: &Entry,
        role: &Role,
        may_lend: bool,
        now: Instant,
        start: Option<Instant>,
    ) -> Decision {
        Problem::RoleInactive.unless(role.details.active)?;
        Problem::OutsideGrantWindow.unless(role.details.grant_window().contains(now))?;
        let lent = may_lend && role.built_in().is_some_and(BuiltIn::is_lendable);
        let needed = if lent { Class::ORG_ADMIN } else { role.details.class };
        // A grant that starts later may rest on a class that does too.
        let later = start.filter(|start| *start > now).map_or(Class::NONE, |start| self.class_at(entry, start));
        let person = self.class_at(entry, now).max(later);
        Problem::PersonClassTooLow { role: needed, person }.when(!role.details.tag && person < needed)
    }

    /// Now, and each later instant at which the person's class may change by itself.
    pub(crate) fn turning_points(&self, entry: &Entry, now: Instant) -> Vec<Instant> {
        let tags = self.holdings(entry).filter(|(_, role)| role.details.tag);
        let bounds = tags.flat_map(|(assignment, _)| [assignment.details.valid_from, assignment.details.valid_until]);
        bounds.flatten().filter(|instant| *instant > now).chain([now]).collect()
    }

    /// What a person has or is due to get, switched off or not.
    pub(crate) fn unended<'a>(
        &'a self,
        entry: &'a Entry,
        now: Instant,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        self.holdings(entry).filter(move |(assignment, _)| !assignment.details.validity().has_ended(now))
    }

    pub(crate) fn forces<'a>(
        &'a self,
        entry: &'a Entry,
        now: Instant,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role, Force)> {
        let class = self.class_at(entry, now);
        self.holdings(entry).map(move |(assignment, role)| {
            let force = match self.own_force(entry, assignment, role, now) {
                Force::InForce if entry.person.status != Status::Active => Force::PersonNotActive,
                Force::InForce if role.needs_holder_class() && role.details.class > class => Force::ClassTooLow,
                force => force,
            };
            (assignment, role, force)
        })
    }

    /// Those who are super administrators by direct grants, now and, unless changed, for ever.
    pub(crate) fn lasting_super_administrators(&self, now: Instant) -> impl Iterator<Item = &Entry> {
        let super_admin = BuiltIn::SuperAdmin;
        self.people.holders(super_admin.id()).filter(move |entry| {
            let holds_for_ever = self.forces(entry, now).any(|(assignment, role, force)| {
                role.id == super_admin.id()
                    && assignment.origin.business_role().is_none()
                    && force == Force::InForce
                    && assignment.details.valid_until.is_none()
            });
            holds_for_ever
                && self
                    .turning_points(entry, now)
                    .into_iter()
                    .all(|instant| self.direct_class_at(entry, instant) >= super_admin.class())
        })
    }

    /// The part of being in force that does not depend on the holder's status and class.
    fn own_force(&self, entry: &Entry, assignment: &Assignment, role: &Role, now: Instant) -> Force {
        let validity = assignment.details.validity();
        if validity.has_ended(now) {
            Force::Ended
        } else if !assignment.details.enabled {
            Force::SwitchedOff
        } else if !validity.has_started(now) {
            Force::NotStarted
        } else if !role.details.active {
            Force::RoleInactive
        } else {
            self.backing(entry, assignment, now)
        }
    }
}
