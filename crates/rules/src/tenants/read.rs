//! Reading tenants.

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;

impl View {
    pub fn tenant(&self, id: TenantId) -> Result<&Tenant> {
        self.require(Permission::Lookup)?;
        self.directory.tenants.get(&id).map(|tenant| &**tenant).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn tenants(&self, terms: &Terms) -> Result<Vec<&Tenant>> {
        self.require(Permission::Lookup)?;
        let matches = |tenant: &&Tenant| terms.found_among([tenant.details.name.as_str(), &tenant.details.description]);
        Ok(self.directory.tenants.values().map(|tenant| &**tenant).filter(matches).collect())
    }

    pub fn may_delete_tenant(&self, tenant: &Tenant) -> Result {
        self.require(Permission::System)?;
        let of_units = self.directory.tree.all().map(|unit| unit.details.tenant);
        let of_people = self.directory.people.in_name_order().map(|entry| entry.person.details.tenant);
        Problem::TenantInUse.when(of_units.chain(of_people).any(|used| used == Some(tenant.id)))?;
        Problem::HasClients
            .when(self.directory.clients.values().any(|client| client.details.tenant == Some(tenant.id)))?;
        self.unnamed(EntityType::Tenant, tenant.id)
    }

    /// Anyone may know these, since anyone may register there.
    pub fn open_tenants(&self) -> impl Iterator<Item = &Tenant> {
        self.directory.tenants.values().map(|tenant| &**tenant).filter(|tenant| tenant.details.self_registration)
    }
}
