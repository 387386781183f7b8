//! Reading sign-on clients.

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;

impl View {
    pub fn clients(&self, terms: &Terms) -> Result<Vec<&Client>> {
        self.require(Permission::Lookup)?;
        let matches = |client: &&Client| {
            self.rights.sees_client(client.id) && terms.found_among([client.details.name.as_str(), &client.public_id])
        };
        Ok(self.directory.clients.values().map(|client| &**client).filter(matches).collect())
    }

    pub fn client(&self, id: ClientId) -> Result<&Client> {
        self.require_reading(Permission::Clients)?;
        let client = self.directory.clients.get(&id).filter(|_| self.rights.sees_client(id));
        client.map(|client| &**client).ok_or_else(|| Problem::NotFound.into())
    }
}
