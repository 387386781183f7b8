//! Who may create, change and delete a tenant.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::View;
use crate::access::proofs::{Definition, Protected};

impl Definition for Tenant {
    const TO_CREATE: Permission = Permission::System;
}

impl Protected for Tenant {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::System)
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view)?;
        let of_units = view.directory.tree.all().map(|unit| unit.details.tenant);
        let of_people = view.directory.people.in_name_order().map(|entry| entry.person.details.tenant);
        Problem::TenantInUse.when(of_units.chain(of_people).any(|used| used == Some(self.id)))?;
        Problem::HasClients
            .when(view.directory.clients.values().any(|client| client.details.tenant == Some(self.id)))?;
        view.check_unreferenced(EntityType::Tenant, self.id)
    }
}
