//! Defining sign-on clients.

use chrono::TimeDelta;
use model::history::Action;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::transaction::{ClientChange, next_version, unique};

impl Transaction {
    pub fn create_client(&mut self, public_id: String, details: ClientDetails) -> Result<ClientId> {
        let creatable = self.may_create()?;
        let is_fit =
            (1..=255).contains(&public_id.len()) && public_id.bytes().all(|byte| (b' '..=b'~').contains(&byte));
        Problem::NotAClientId.unless(is_fit).map_err(|refusal| refusal.at("client_id"))?;
        Problem::NameTaken
            .when(self.directory.client(&public_id).is_some())
            .map_err(|refusal| refusal.at("client_id"))?;
        let details = self.checked_client(details, None)?;
        let id = ClientId(self.next_id());
        self.put(&creatable, Client { id, version: 1, public_id, details, ..Client::default() })?;
        Ok(id)
    }

    pub fn update_client(&mut self, id: ClientId, version: Version, details: ClientDetails) -> Result {
        let client = self.client(id)?.clone();
        let managed = self.may_manage(&client)?;
        let binding = [
            ("tenant", details.tenant != client.details.tenant),
            ("application", details.application != client.details.application),
            ("realm_application", details.realm_application != client.details.realm_application),
            ("claims", details.claims != client.details.claims),
        ];
        if let Some((field, _)) = binding.into_iter().find(|(_, is_changed)| *is_changed) {
            self.may_rebind_client().map_err(|refusal| refusal.at(field))?;
        }
        let details = self.checked_client(details, Some(id))?;
        let version = next_version(client.version, version, details != client.details)?;
        // Tokens that were issued to a client with a secret must not become usable without that secret.
        let is_retyped = details.confidential != client.details.confidential;
        if is_retyped {
            self.change_client(&managed, &client, ClientChange::Reset)?;
        }
        let (has_secret, previous_secret_until) =
            (client.has_secret && !is_retyped, client.previous_secret_until.filter(|_| !is_retyped));
        self.put(&managed, Client { version, details, has_secret, previous_secret_until, ..client })
    }

    fn checked_client(&self, details: ClientDetails, own: Option<ClientId>) -> Result<ClientDetails> {
        let details = self.checked(details)?;
        self.tenant_exists(details.tenant)?;
        if details.application.is_none_or(|id| self.application(id).is_err()) {
            return Err(Problem::UnknownReference.at("application"));
        }
        if details.realm_application.is_some_and(|id| !self.directory.applications.contains_key(&id)) {
            return Err(Problem::UnknownReference.at("realm_application"));
        }
        // The name must be unique, since the sign-in page identifies the client by it.
        let others = self.directory.clients.values().filter(|other| Some(other.id) != own);
        unique("name", &details.name, others.map(|other| &other.details.name)).map(|()| details)
    }

    /// The present secret goes on working for so many hours. One before that stops at once.
    pub fn set_client_secret(&mut self, id: ClientId, hash: Secret, overlap_hours: u32) -> Result {
        let client = self.client(id)?.clone();
        Problem::PublicClient.unless(client.details.confidential)?;
        let managed = self.may_manage(&client)?;
        // Whoever has the secret is the machine, with all its roles.
        if let Some(machine) = self.directory.people.machine_of(id) {
            self.may_change_sign_in(machine).map_err(|_| Problem::NeedsControlOfMachine)?;
        }
        if overlap_hours > OVERLAP_HOURS_LIMIT {
            return Err(Problem::OutOfRange { least: 0, most: OVERLAP_HOURS_LIMIT }.at("overlap_hours"));
        }
        let overlaps = client.has_secret && overlap_hours > 0;
        let previous_secret_until = overlaps.then(|| self.now + TimeDelta::hours(overlap_hours.into()));
        self.change_client(&managed, &client, ClientChange::StoreSecret(hash))?;
        self.put_as(Action::SecretSet, &managed, Client { has_secret: true, previous_secret_until, ..client })
    }

    pub fn end_secret_overlap(&mut self, id: ClientId) -> Result {
        let client = self.client(id)?.clone();
        self.put(&self.may_manage(&client)?, Client { previous_secret_until: None, ..client })
    }

    pub fn delete_client(&mut self, id: ClientId) -> Result {
        let client = self.client(id)?.clone();
        self.delete(&self.may_delete(&client)?, client)
    }
}
