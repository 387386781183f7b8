//! Creating, editing and deleting applications and tenants.

use super::{Proposal, next_version};
use crate::model::contact::name_key;
use crate::model::*;
use crate::{Decision, Permission, Problem};

/// Refuses a name that one of the others has, in whatever case.
pub(super) fn unique<'a>(field: &str, name: &str, mut others: impl Iterator<Item = &'a String>) -> Decision {
    let key = name_key(name);
    Problem::NameTaken.when(others.any(|other| name_key(other) == key)).map_err(|refusal| refusal.at(field))
}

impl Proposal {
    pub fn create_application(&mut self, details: ApplicationDetails) -> Decision<ApplicationId> {
        self.require(Permission::Applications)?;
        let details = self.checked_application(details, None)?;
        let id = ApplicationId(self.next_id());
        self.put(Application { id, version: 1, details });
        Ok(id)
    }

    pub fn update_application(&mut self, id: ApplicationId, version: Version, details: ApplicationDetails) -> Decision {
        let application = self.application(id)?;
        self.may_edit_application(application)?;
        let details = self.checked_application(details, Some(id))?;
        let version = next_version(application.version, version, details != application.details)?;
        if details.technical_name != application.details.technical_name {
            // It is the first half of each role's full name, which applications and filters rely on.
            let mut roles = self.directory.roles.values().filter(|role| role.details.application == Some(id));
            roles.try_for_each(|role| self.may_redefine_role(role)).map_err(|refusal| refusal.at("technical_name"))?;
        }
        self.put_renaming_roles(Application { id, version, details })
    }

    fn checked_application(
        &self,
        details: ApplicationDetails,
        own: Option<ApplicationId>,
    ) -> Decision<ApplicationDetails> {
        let details = self.checked(details)?;
        let others =
            || self.directory.applications.values().filter(|other| Some(other.id) != own).map(|other| &other.details);
        unique("name", &details.name, others().map(|other| &other.name))?;
        unique("technical_name", &details.technical_name, others().map(|other| &other.technical_name))?;
        Ok(details)
    }

    pub fn delete_application(&mut self, id: ApplicationId) -> Decision {
        let application = self.application(id)?.clone();
        self.may_delete_application(&application)?;
        self.delete(application);
        Ok(())
    }

    pub fn create_tenant(&mut self, details: TenantDetails) -> Decision<TenantId> {
        let details = self.checked_tenant(details, None)?;
        let id = TenantId(self.next_id());
        self.put(Tenant { id, version: 1, details });
        Ok(id)
    }

    pub fn update_tenant(&mut self, id: TenantId, version: Version, details: TenantDetails) -> Decision {
        let details = self.checked_tenant(details, Some(id))?;
        let tenant = self.tenant(id)?;
        let version = next_version(tenant.version, version, details != tenant.details)?;
        self.put_renaming("tenant", &tenant.details.name.clone(), Tenant { id, version, details })
    }

    fn checked_tenant(&self, details: TenantDetails, own: Option<TenantId>) -> Decision<TenantDetails> {
        self.require(Permission::System)?;
        let details = self.checked(details)?;
        if details.catalogue.is_some_and(|id| self.catalogue(id).is_err()) {
            return Err(Problem::UnknownReference.at("catalogue"));
        }
        let others = self.directory.tenants.values().filter(|other| Some(other.id) != own);
        unique("name", &details.name, others.map(|other| &other.details.name))?;
        Ok(details)
    }

    pub fn delete_tenant(&mut self, id: TenantId) -> Decision {
        let tenant = self.tenant(id)?.clone();
        self.may_delete_tenant(&tenant)?;
        self.delete(tenant);
        Ok(())
    }
}
