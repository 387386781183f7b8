//! Reading catalogues: how they limit a delegated administrator, and what they allow a catalogue role assigner.

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;
use crate::access::Scope;
use crate::directory::Entry;

impl View {
    /// The actor sees a catalogue if they manage catalogues, or could grant from this one in some unit.
    pub(crate) fn sees_catalogue(&self, id: CatalogueId) -> bool {
        let Scope::Subtrees(roots) = &self.rights.scope else { return true };
        self.allows(Permission::Catalogues)
            || self.rights.catalogues.contains(&id)
            || self.directory.attached_to(id).any(|unit| self.sees_unit(&unit.id))
            || roots.iter().flat_map(|root| self.directory.catalogues_at(root)).any(|(catalogue, _)| catalogue.id == id)
    }

    pub fn catalogue(&self, id: CatalogueId) -> Result<&Catalogue> {
        self.require_reading(Permission::Catalogues)?;
        self.directory.catalogues.get(&id).map(|catalogue| &**catalogue).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn catalogues(&self, terms: &Terms) -> Result<Vec<&Catalogue>> {
        self.require(Permission::Lookup)?;
        let matches = |catalogue: &&Catalogue| {
            terms.found_among([catalogue.details.name.as_str(), &catalogue.details.description])
                && self.sees_catalogue(catalogue.id)
        };
        Ok(self.directory.catalogues.values().map(|catalogue| &**catalogue).filter(matches).collect())
    }

    /// Each catalogue that applies to a unit, with the unit to which it is attached.
    pub fn catalogues_at(&self, unit: &Unit) -> Vec<(&Catalogue, &Unit)> {
        self.directory.catalogues_at(&unit.id)
    }

    /// Whether delegated administrators may grant only from catalogues in this unit, even if no catalogue applies to
    /// it.
    pub fn is_held_to_catalogues(&self, unit: &Unit) -> bool {
        self.directory.uses_catalogues(&unit.id) || self.partner_at(&unit.id).is_some()
    }

    pub fn attached_to(&self, catalogue: &Catalogue) -> Vec<&Unit> {
        self.directory.attached_to(catalogue.id).collect()
    }

    /// A catalogue manager may attach a catalogue to any unit, and so finds every unit, but none of its people.
    pub fn units_for_catalogues(&self, terms: &Terms) -> Result<Vec<&Unit>> {
        self.require(Permission::Catalogues)?;
        Ok(self.directory.tree.matching(terms))
    }

    /// Whether catalogues let the actor grant the role to a member of these units. Only the units in scope count.
    pub(crate) fn catalogues_offer<'a>(&self, units: impl IntoIterator<Item = &'a UnitId>, role: &Role) -> Result {
        if self.rights.administered == Scope::Everything {
            return Ok(());
        }
        let units: Vec<&UnitId> = units.into_iter().filter(|unit| self.administers_unit(unit)).collect();
        let is_free = |unit: &&UnitId| self.partners_binding(unit).next().is_none();
        let is_bound = !units.is_empty() && !units.iter().any(is_free);
        if role.fits_catalogues().is_err() && !is_bound {
            return Ok(());
        }
        let applying: Vec<_> = units.iter().flat_map(|unit| self.directory.catalogues_at(unit)).collect();
        // Where a corporation uses catalogues, a unit without one must not be a way around them.
        let class_decides =
            applying.is_empty() && units.iter().any(|unit| is_free(unit) && !self.directory.uses_catalogues(unit));
        if is_bound { Problem::PartnerGrantsFromCatalogue } else { Problem::NotInCatalogue }
            .unless(class_decides || applying.iter().any(|(catalogue, _)| catalogue.details.roles.contains(&role.id)))
    }

    /// A partner's administrators grant only from catalogues, which hold no administration roles.
    pub fn may_appoint_for(&self, unit: &Unit) -> Result {
        self.may_manage(unit)?;
        self.catalogues_offer([&unit.id], &BuiltIn::UserReader.role())
    }

    /// A catalogue that the actor sees and that offers this role to the person.
    pub fn catalogue_offering(&self, entry: &Entry, role: &Role) -> Option<&Catalogue> {
        let applying = entry
            .person
            .units
            .iter()
            .filter(|unit| self.can_name_unit(unit))
            .flat_map(|unit| self.directory.catalogues_at(unit));
        applying
            .map(|(catalogue, _)| catalogue)
            .find(|catalogue| catalogue.details.roles.contains(&role.id) && self.sees_catalogue(catalogue.id))
    }

    /// The catalogues that apply to a unit and for which the actor is an assigner.
    fn assigner_catalogues_at(&self, unit: &UnitId) -> impl Iterator<Item = &Catalogue> {
        let applying = if self.rights.catalogues.is_empty() { Vec::new() } else { self.directory.catalogues_at(unit) };
        applying
            .into_iter()
            .map(|(catalogue, _)| catalogue)
            .filter(|catalogue| self.rights.catalogues.contains(&catalogue.id))
    }

    /// Whether the unit is in scope, or one in which the actor is an assigner. An assigner may have to name it in a
    /// parameter.
    pub(crate) fn can_name_unit(&self, unit: &UnitId) -> bool {
        self.sees_unit(unit) || self.assigner_catalogues_at(unit).next().is_some()
    }

    pub fn nameable_units(&self, terms: &Terms) -> Result<Vec<&Unit>> {
        if !self.allows(Permission::GrantFromCatalogues) {
            return self.units(terms);
        }
        Ok(self.directory.tree.matching(terms).into_iter().filter(|unit| self.can_name_unit(&unit.id)).collect())
    }

    /// The person's units to which one of the assigner's catalogues applies.
    pub fn assigned_units<'a>(&'a self, person: &'a Person) -> impl Iterator<Item = &'a Unit> {
        let reached = person.units.iter().filter(|unit| self.assigner_catalogues_at(unit).next().is_some());
        reached.filter_map(|id| self.directory.tree.get(id).map(|unit| &**unit))
    }

    /// Whether one of the assigner's catalogues offers this role to the person.
    pub fn may_assign_from_catalogue(&self, entry: &Entry, role: &Role) -> bool {
        entry
            .person
            .units
            .iter()
            .flat_map(|unit| self.assigner_catalogues_at(unit))
            .any(|catalogue| catalogue.details.roles.contains(&role.id))
    }

    /// The people to whom an assigner can grant and who match the terms, in the order of their names.
    pub fn grantees(&self, terms: &Terms) -> Result<Vec<&Entry>> {
        self.require(Permission::GrantFromCatalogues)?;
        let matches =
            |entry: &&Entry| terms.found_in(&entry.haystack) && self.assigned_units(&entry.person).next().is_some();
        Ok(self.directory.people.candidates(terms, |_| true).into_iter().filter(matches).collect())
    }

    /// A person in scope, or one whom the actor finds as an assigner.
    pub fn grantee(&self, lmid: Lmid) -> Result<&Entry> {
        match self.directory.people.get(lmid) {
            Some(entry) if self.assigned_units(&entry.person).next().is_some() => Ok(entry),
            _ if self.allows(Permission::GrantFromCatalogues) => {
                self.person(lmid).map_err(|_| Problem::NotFound.into())
            }
            _ => self.person(lmid),
        }
    }

    /// An assigner grants in every unit to which the catalogue applies, so whoever appoints one must reach all those
    /// units too.
    pub(crate) fn covers_catalogue(&self, id: CatalogueId) -> bool {
        let mut attached = self.directory.attached_to(id).peekable();
        self.rights.administered == Scope::Everything
            || self.rights.catalogues.contains(&id)
            || (attached.peek().is_some() && attached.all(|unit| self.administers_unit(&unit.id)))
    }
}
