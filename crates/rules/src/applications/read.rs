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
}
