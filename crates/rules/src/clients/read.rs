//! Reading sign-on clients, and whether they can be changed.

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;

impl View {
    pub fn clients(&self, terms: &Terms) -> Result<Vec<&Client>> {
        self.require(Permission::Lookup)?;
        let matches = |client: &&Client| {
            self.rights.manages_client(client.id)
                && terms.found_among([client.details.name.as_str(), &client.public_id])
        };
        Ok(self.directory.clients.values().map(|client| &**client).filter(matches).collect())
    }

    pub fn client(&self, id: ClientId) -> Result<&Client> {
        self.require(Permission::Clients)?;
        let client = self.directory.clients.get(&id).filter(|_| self.rights.manages_client(id));
        client.map(|client| &**client).ok_or_else(|| Problem::NotFound.into())
    }

    /// Its tenant and its application decide whose data, and which roles, a client receives.
    pub fn may_rebind_client(&self) -> Result {
        self.require(Permission::System)
    }

    pub fn may_delete_client(&self, client: &Client) -> Result {
        self.require(Permission::System)?;
        self.unnamed(EntityType::Client, client.id)
    }
}
