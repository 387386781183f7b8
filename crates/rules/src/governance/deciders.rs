//! Who is able to decide on a request or in a review, and who stands in for whom.

use model::records::*;

use crate::Directory;
use crate::directory::Entry;

impl Directory {
    /// Whether the person can open MyProfile, where decisions are made.
    pub(crate) fn can_decide(&self, lmid: Lmid, at: Instant) -> bool {
        self.people.get(lmid).is_some_and(|entry| {
            self.can_sign_in(entry, at)
                && self.in_force(entry, at).any(|(_, role)| role.id == BuiltIn::MyProfileUser.id())
        })
    }

    /// Someone who is absent has their deputy. Someone who has left or is disabled has none.
    pub(crate) fn deputy_of(&self, lmid: Lmid, at: Instant) -> Option<Lmid> {
        let deputy = self.serving(lmid, at)?.person.deputy.as_ref()?.on(self.day_of(at))?;
        self.can_decide(deputy, at).then_some(deputy)
    }

    /// The people whose deputy this person is now. A deputy's own deputy does not stand in for them.
    pub(crate) fn represented_by(&self, deputy: Lmid, at: Instant) -> impl Iterator<Item = Lmid> {
        self.people.naming_as_deputy(deputy).filter(move |lmid| self.deputy_of(*lmid, at) == Some(deputy))
    }

    /// The person if they can decide, and their deputy.
    pub(crate) fn acting_for(&self, lmid: Lmid, at: Instant) -> impl Iterator<Item = Lmid> + use<> {
        self.can_decide(lmid, at).then_some(lmid).into_iter().chain(self.deputy_of(lmid, at))
    }

    /// Whether a change by `chooser` has brought this person to their manager: to the person, to a unit above them, or to
    /// a manager who would otherwise come first.
    pub(crate) fn has_chosen_manager(&self, chooser: Lmid, person: &Person, at: Instant) -> bool {
        let manager = self.manager_of(person, at).map(|entry| entry.person.lmid);
        let is_own = |mark: Option<Lmid>| mark == Some(chooser);
        let was_removed = |other: Lmid| {
            self.serving(other, at).is_none()
                && self.people.get(other).is_some_and(|entry| is_own(entry.person.reports_passed_on_by))
        };
        let through_unit = |id: &UnitId| {
            self.tree
                .lineage(id)
                .any(|unit| is_own(unit.manager_chosen_by) || unit.details.manager.is_some_and(was_removed))
        };
        is_own(person.manager_chosen_by)
            || (person.details.manager != manager
                && (person.details.manager.is_some_and(was_removed) || person.units.iter().any(through_unit)))
    }

    /// The person who has this LMID, or into whom its record was merged.
    pub(crate) fn successor_of(&self, lmid: Lmid) -> Option<&Entry> {
        self.people.get(lmid).or_else(|| self.people.merged_into(lmid))
    }

    pub(crate) fn would_be_excluded(
        &self,
        person: &Person,
        role: RoleId,
        details: &AssignmentDetails,
        origin: Origin,
    ) -> bool {
        self.is_excluded(person, &Assignment { role, origin, details: details.clone().into(), ..Assignment::default() })
    }

    /// Whether a review keeps this assignment from the person. Changing its parameters in the business role does not bring
    /// it back.
    pub(crate) fn is_excluded(&self, person: &Person, held: &Assignment) -> bool {
        person.exclusions.iter().any(|excluded| {
            let is_for_other_member = || {
                let giver = held.origin.business_role().and_then(|id| self.business_roles.get(&id));
                let mut members = giver.into_iter().flat_map(|giver| &giver.details.roles);
                excluded.parameters != held.details.parameters
                    && members.any(|member| (member.role, &member.parameters) == (excluded.role, &excluded.parameters))
            };
            (excluded.role, excluded.origin) == (held.role, held.origin) && !is_for_other_member()
        })
    }
}
