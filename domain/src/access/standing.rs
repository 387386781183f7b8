//! What a person's assignments amount to at an instant. Nothing here is stored, so nothing lags.

use crate::Directory;
use crate::directory::Entry;
use crate::model::*;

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

    /// The tag role granted last among those in force; the higher one wins a tie.
    pub(crate) fn deciding_tag<'a>(&'a self, entry: &'a Entry, instant: Instant) -> Option<(&'a Assignment, &'a Role)> {
        self.holdings(entry)
            .filter(|(assignment, role)| role.details.tag && own_force(assignment, role, instant) == Force::InForce)
            .max_by_key(|(assignment, role)| (assignment.granted_at, role.details.class))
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
            let force = match own_force(assignment, role, now) {
                Force::InForce if entry.person.status != Status::Active => Force::PersonNotActive,
                Force::InForce if role.needs_holder_class() && role.details.class > class => Force::ClassTooLow,
                force => force,
            };
            (assignment, role, force)
        })
    }

    /// Whether someone is a super administrator now and, unless changed, for ever.
    pub(crate) fn has_lasting_super_administrator(&self, now: Instant) -> bool {
        let super_admin = BuiltIn::SuperAdmin;
        self.people.holders(super_admin.id()).any(|entry| {
            let holds_for_ever = self.forces(entry, now).any(|(assignment, role, force)| {
                role.id == super_admin.id() && force == Force::InForce && assignment.details.valid_until.is_none()
            });
            holds_for_ever
                && self
                    .turning_points(entry, now)
                    .into_iter()
                    .all(|instant| self.class_at(entry, instant) >= super_admin.class())
        })
    }
}

/// The part of being in force that does not depend on the holder.
fn own_force(assignment: &Assignment, role: &Role, now: Instant) -> Force {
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
        Force::InForce
    }
}
