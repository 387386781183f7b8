//! Defining catalogues, and attaching them to organizations.

use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::transaction::{next_version, unique};

impl Transaction {
    pub fn create_catalogue(&mut self, details: CatalogueDetails) -> Result<CatalogueId> {
        let creatable = self.may_create()?;
        let details = self.checked_catalogue(details, None)?;
        let id = CatalogueId(self.next_id());
        self.put(&creatable, Catalogue { id, version: 1, details })?;
        Ok(id)
    }

    pub fn update_catalogue(&mut self, id: CatalogueId, version: Version, details: CatalogueDetails) -> Result {
        let catalogue = self.catalogue(id)?;
        let mut details = self.checked_catalogue(details, Some(id))?;
        // Keep the roles that the actor cannot see. The actor was not shown them, so their absence does not mean
        // removal.
        let stored = &catalogue.details;
        for (own, before) in [
            (&mut details.roles, &stored.roles),
            (&mut details.self_service, &stored.self_service),
            (&mut details.on_request, &stored.on_request),
        ] {
            own.extend(before.iter().filter(|role| self.role(**role).is_err()));
        }
        details.business_roles.extend(stored.business_roles.iter().filter(|id| self.business_role(**id).is_err()));
        let version = next_version(catalogue.version, version, details != catalogue.details)?;
        if details.catalogue_type != catalogue.details.catalogue_type && !self.attached_to(catalogue).is_empty() {
            return Err(Problem::CatalogueIsAttached.at("catalogue_type"));
        }
        self.put(&self.may_manage(catalogue)?, Catalogue { id, version, details })
    }

    fn checked_catalogue(&self, details: CatalogueDetails, own: Option<CatalogueId>) -> Result<CatalogueDetails> {
        let details = self.checked(details)?;
        let others = self.directory.catalogues.values().filter(|other| Some(other.id) != own);
        unique("name", &details.name, others.map(|other| &other.details.name))?;
        for id in &details.roles {
            let role = self.role(*id).map_err(|_| Problem::UnknownReference.at("roles"))?;
            role.fits_catalogues().map_err(|refusal| refusal.at("roles"))?;
            let was_open = own
                .and_then(|own| self.directory.catalogues.get(&own))
                .is_some_and(|stored| stored.details.self_service.contains(id));
            if details.self_service.contains(id) && !was_open {
                self.may_open_to_all(role).map_err(|refusal| refusal.at("roles"))?;
            }
        }
        let stored = own.and_then(|own| self.directory.catalogues.get(&own));
        let is_new = |id: &&BusinessRoleId| stored.is_none_or(|stored| !stored.details.business_roles.contains(id));
        for id in details.business_roles.iter().filter(is_new) {
            let business_role = self.business_role(*id).map_err(|_| Problem::UnknownReference.at("business_roles"))?;
            self.fits_shop(business_role).map_err(|refusal| refusal.at("business_roles"))?;
        }
        Ok(details)
    }

    /// Offering a role as self-service hands it out, so it needs the same class as granting it.
    fn may_open_to_all(&self, role: &Role) -> Result {
        let (rights, class) = (self.rights(), role.details.class);
        Problem::RoleClassTooHigh { role: class, own: rights.class }
            .unless(rights.is_super() || rights.class > class)?;
        Problem::NeedsValues { role: role.details.name.clone() }.when(role.needs_values())
    }

    pub fn delete_catalogue(&mut self, id: CatalogueId) -> Result {
        let catalogue = self.catalogue(id)?.clone();
        self.delete(&self.may_delete(&catalogue)?, catalogue)
    }

    pub fn attach(&mut self, id: CatalogueId, unit: &UnitId) -> Result {
        let (catalogue, mut unit) = (self.catalogue(id)?, self.any_unit(unit)?);
        let attachable = self.may_attach(catalogue, &unit)?;
        unit.catalogues.insert(id);
        self.put(&attachable, unit)
    }

    pub fn detach(&mut self, id: CatalogueId, unit: &UnitId) -> Result {
        let (catalogue, mut unit) = (self.catalogue(id)?, self.any_unit(unit)?);
        Problem::NotFound.unless(unit.catalogues.remove(&catalogue.id))?;
        self.put(&self.may_change_catalogues_of(&unit)?, unit)
    }

    fn any_unit(&self, id: &UnitId) -> Result<Unit> {
        self.directory.tree.get(id).map(|unit| Unit::clone(unit)).ok_or_else(|| Problem::NotFound.into())
    }
}
