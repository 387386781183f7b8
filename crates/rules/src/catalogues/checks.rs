//! Who may change a catalogue, and attach it to a unit.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::{Definition, MayPut, Protected};
use crate::{Directory, View};

impl Definition for Catalogue {
    const TO_CREATE: Permission = Permission::Catalogues;
}

impl Protected for Catalogue {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::Catalogues)
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view)?;
        Problem::CatalogueIsAttached.when(view.directory.attached_to(self.id).next().is_some())?;
        Problem::CatalogueServesTenant
            .when(view.directory.tenants.values().any(|tenant| tenant.details.catalogue == Some(self.id)))?;
        view.check_unreferenced(EntityType::Catalogue, self.id)
    }
}

/// The actor may change which catalogues are attached to this unit, and nothing else of it.
pub struct Attachable(Unit);

impl MayPut<Unit> for Attachable {
    fn covers(&self, unit: &Unit, _: &Directory) -> bool {
        *unit == Unit { catalogues: unit.catalogues.clone(), ..self.0.clone() }
    }
}

impl View {
    pub(super) fn may_change_catalogues_of(&self, unit: &Unit) -> Result<Attachable> {
        self.require(Permission::Catalogues)?;
        self.may_choose_catalogues_at(&unit.id)?;
        Problem::UnitLocked.when(unit.counts_as_locked(self.now)).map(|()| Attachable(unit.clone()))
    }

    pub fn may_attach(&self, catalogue: &Catalogue, unit: &Unit) -> Result<Attachable> {
        let attachable = self.may_change_catalogues_of(unit)?;
        Problem::AlreadyAttached.when(unit.catalogues.contains(&catalogue.id))?;
        let mut types = unit
            .catalogues
            .iter()
            .filter_map(|id| self.directory.catalogues.get(id))
            .map(|other| other.details.catalogue_type);
        let standard = CatalogueType::Standard;
        Problem::HasStandardCatalogue
            .when(catalogue.details.catalogue_type == standard && types.any(|other| other == standard))?;
        Ok(attachable)
    }
}
