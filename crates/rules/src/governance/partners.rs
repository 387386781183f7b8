//! Who belongs to partner organizations, and what follows from that whoever acts.

use model::records::*;

use crate::Directory;

impl Directory {
    /// The partner organizations at and above a unit, the nearest first.
    pub(crate) fn partners_at(&self, unit: &UnitId) -> impl Iterator<Item = &Unit> + use<'_> {
        self.tree.lineage(unit).filter(|above| above.partner.is_some())
    }

    pub(crate) fn partners_of<'a>(&'a self, person: &'a Person) -> impl Iterator<Item = &'a Unit> {
        person.units.iter().filter(|_| self.tree.has_partners()).flat_map(|unit| self.partners_at(unit))
    }

    /// Whether the person belongs only to partner organizations.
    pub(crate) fn is_of_partners(&self, person: &Person) -> bool {
        self.is_only_in_partners(person, |_| true)
    }

    pub(super) fn is_outside_partnership(&self, person: &Person, at: Instant) -> bool {
        self.is_only_in_partners(person, |partner| !partner.details.validity().contains(at))
    }

    fn is_only_in_partners(&self, person: &Person, counts: impl Fn(&Unit) -> bool + Copy) -> bool {
        self.tree.has_partners()
            && !person.units.is_empty()
            && person.units.iter().all(|unit| self.partners_at(unit).any(counts))
    }

    /// The instants at which a partner's validity may make the person active or inactive.
    pub(crate) fn partner_dates<'a>(&'a self, person: &'a Person) -> impl Iterator<Item = Instant> {
        self.partners_of(person).flat_map(|partner| [partner.details.valid_from, partner.details.valid_until]).flatten()
    }

    /// A filter applies to a partner's people only if its business role names the partner, or an organization within it.
    pub(crate) fn leaves_out_partner(&self, named: &[UnitId], person: &Person) -> bool {
        let is_named = |unit: &UnitId| {
            let first = self.tree.lineage(unit).find(|above| named.contains(&above.id) || above.partner.is_some());
            first.is_some_and(|above| named.contains(&above.id))
        };
        self.is_of_partners(person) && !person.units.iter().any(is_named)
    }
}
