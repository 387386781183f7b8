//! Who may create, change and delete an application.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::View;
use crate::access::proofs::{Definition, Protected};

impl Definition for Application {
    const TO_CREATE: Permission = Permission::Applications;
}

impl Protected for Application {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::Applications)?;
        Problem::BuiltIn.when(self.id == ApplicationId::BUILT_IN)
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view)?;
        let has_roles = view.directory.roles.values().any(|role| role.details.application == Some(self.id));
        Problem::ApplicationHasRoles.when(has_roles)?;
        let mut clients = view.directory.clients.values().map(|client| &client.details);
        Problem::HasClients.when(clients.any(|it| [it.application, it.realm_application].contains(&Some(self.id))))?;
        Problem::HasTargets
            .when(view.directory.targets.values().any(|target| target.details.application == Some(self.id)))?;
        Problem::ApplicationServesSource
            .when(view.directory.sources.values().any(|source| source.application == Some(self.id)))?;
        view.check_unreferenced(EntityType::Application, self.id)
    }
}
