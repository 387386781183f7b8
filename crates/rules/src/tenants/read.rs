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

    /// Whose name and logo a sign-in page shows to anyone: the client's tenant, or else the only one that there is.
    pub fn tenant_of_sign_in(&self, client: Option<&Client>) -> Option<&Tenant> {
        let tenants = &self.directory.tenants;
        let only = || tenants.values().next().filter(|_| tenants.len() == 1);
        client.map_or_else(only, |client| tenants.get(&client.details.tenant?)).map(|tenant| &**tenant)
    }

    /// The tenants that are open for registration. Anyone may see them, since anyone may register there.
    pub fn open_tenants(&self) -> impl Iterator<Item = &Tenant> {
        self.directory.tenants.values().map(|tenant| &**tenant).filter(|tenant| tenant.details.self_registration)
    }
}
