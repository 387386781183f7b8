//! Reading applications.

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;

impl View {
    pub fn application_of(&self, role: &Role) -> Option<&Application> {
        self.directory.applications.get(&role.details.application?).map(|application| &**application)
    }

    pub fn application(&self, id: ApplicationId) -> Result<&Application> {
        self.require(Permission::Lookup)?;
        self.directory.applications.get(&id).map(|application| &**application).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn applications(&self, terms: &Terms) -> Result<Vec<&Application>> {
        self.require(Permission::Lookup)?;
        let matches = |application: &&Application| {
            let details = &application.details;
            terms.found_among(
                [&details.name, &details.technical_name, &details.display_name, &details.description]
                    .map(String::as_str),
            )
        };
        Ok(self.directory.applications.values().map(|application| &**application).filter(matches).collect())
    }

    pub fn may_edit_application(&self, application: &Application) -> Result {
        self.require(Permission::Applications)?;
        Problem::BuiltIn.when(application.id == ApplicationId::BUILT_IN)
    }

    pub fn may_delete_application(&self, application: &Application) -> Result {
        self.may_edit_application(application)?;
        let has_roles = self.directory.roles.values().any(|role| role.details.application == Some(application.id));
        Problem::ApplicationHasRoles.when(has_roles)?;
        Problem::HasClients
            .when(self.directory.clients.values().any(|client| client.details.application == Some(application.id)))?;
        Problem::ApplicationServesSource
            .when(self.directory.sources.values().any(|source| source.application == Some(application.id)))?;
        self.unnamed(EntityType::Application, application.id)
    }
}
