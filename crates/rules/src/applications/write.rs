//! Creating, editing and deleting applications.

use model::Result;
use model::records::*;

use crate::Transaction;
use crate::transaction::{next_version, unique};

impl Transaction {
    pub fn create_application(&mut self, details: ApplicationDetails) -> Result<ApplicationId> {
        let creatable = self.may_create()?;
        let details = self.checked_application(details, None)?;
        let id = ApplicationId(self.next_id());
        self.put(&creatable, Application { id, version: 1, details, ..Application::default() })?;
        Ok(id)
    }

    pub fn update_application(&mut self, id: ApplicationId, version: Version, details: ApplicationDetails) -> Result {
        let application = self.application(id)?;
        let managed = self.may_manage(application)?;
        let details = self.checked_application(details, Some(id))?;
        let version = next_version(application.version, version, details != application.details)?;
        if details.technical_name != application.details.technical_name {
            // The technical name is the first half of each role's full name, which applications and filters rely on.
            let mut roles = self.directory.roles.values().filter(|role| role.details.application == Some(id));
            roles.try_for_each(|role| self.may_redefine_role(role)).map_err(|refusal| refusal.at("technical_name"))?;
        }
        self.put_renaming_roles(&managed, Application { version, details, ..application.clone() })
    }

    fn checked_application(
        &self,
        details: ApplicationDetails,
        own: Option<ApplicationId>,
    ) -> Result<ApplicationDetails> {
        let details = self.checked(details)?;
        let others =
            || self.directory.applications.values().filter(|other| Some(other.id) != own).map(|other| &other.details);
        unique("name", &details.name, others().map(|other| &other.name))?;
        unique("technical_name", &details.technical_name, others().map(|other| &other.technical_name))?;
        Ok(details)
    }

    pub fn delete_application(&mut self, id: ApplicationId) -> Result {
        let application = self.application(id)?.clone();
        self.delete(&self.may_delete(&application)?, application)
    }
}
