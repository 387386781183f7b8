//! Creating, editing and deleting tenants.

use model::history::Action;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::Transaction;
use crate::transaction::{next_version, unique};

impl Transaction {
    pub fn create_tenant(&mut self, details: TenantDetails) -> Result<TenantId> {
        let creatable = self.may_create()?;
        let details = self.checked_tenant(details, None)?;
        let id = TenantId(self.next_id());
        self.put(&creatable, Tenant { id, version: 1, details, logo: String::new() })?;
        Ok(id)
    }

    pub fn update_tenant(&mut self, id: TenantId, version: Version, details: TenantDetails) -> Result {
        let details = self.checked_tenant(details, Some(id))?;
        let tenant = self.tenant(id)?;
        let version = next_version(tenant.version, version, details != tenant.details)?;
        self.put_renaming(
            &self.may_manage(tenant)?,
            "tenant",
            &tenant.details.name.clone(),
            Tenant { id, version, details, logo: tenant.logo.clone() },
        )
    }

    /// Takes the logo's hash and its content, which the service has checked.
    pub fn set_logo(&mut self, id: TenantId, logo: Option<(String, String)>) -> Result {
        let tenant = self.tenant(id)?.clone();
        let (managed, (hash, content)) = (self.may_manage(&tenant)?, logo.unzip());
        self.store_logo(&managed, &tenant, content)?;
        self.put_as(Action::LogoSet, &managed, Tenant { logo: hash.unwrap_or_default(), ..tenant })
    }

    fn checked_tenant(&self, details: TenantDetails, own: Option<TenantId>) -> Result<TenantDetails> {
        self.require(Permission::System)?;
        let details = self.checked(details)?;
        if details.catalogue.is_some_and(|id| self.catalogue(id).is_err()) {
            return Err(Problem::UnknownReference.at("catalogue"));
        }
        let others = self.directory.tenants.values().filter(|other| Some(other.id) != own);
        unique("name", &details.name, others.map(|other| &other.details.name))?;
        Ok(details)
    }

    pub fn delete_tenant(&mut self, id: TenantId) -> Result {
        let tenant = self.tenant(id)?.clone();
        self.delete(&self.may_delete(&tenant)?, tenant)
    }
}
