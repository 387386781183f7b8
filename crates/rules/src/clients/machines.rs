//! Machines. Each is stored as a person, so that granting, the history, reports and reviews treat it as they do anyone.
//! It cannot sign in as one, and neither filters nor targets nor the LDAP service know it.

use model::records::*;
use model::{Problem, Result};

use crate::users::NewPerson;
use crate::{Transaction, View};

impl View {
    pub fn machine_of(&self, client: &Client) -> Option<Lmid> {
        self.directory.people.machine_of(client.id).map(|entry| entry.person.lmid)
    }

    pub fn may_create_machine(&self, client: &Client) -> Result {
        self.may_rebind_client()?;
        Problem::PublicClient.unless(client.details.confidential)?;
        Problem::MachineExists.when(self.machine_of(client).is_some())
    }
}

impl Transaction {
    pub fn create_machine(&mut self, id: ClientId, uuid: String) -> Result {
        let client = self.client(id)?.clone();
        self.may_create_machine(&client)?;
        let ClientDetails { name, tenant, .. } = client.details;
        // Someone may have chosen such a name for themselves.
        let mut names = (id.0..).map(|number| format!("machine-{number}"));
        let username = names.find(|name| self.directory.account(name).is_none()).unwrap_or_default();
        let details = PersonDetails { last_name: name, username, tenant, ..PersonDetails::default() };
        let new = NewPerson { uuid, details, machine_of: Some(id), ..NewPerson::default() };
        let creatable = self.may_create_person(&new.units)?;
        self.attempt(|transaction| transaction.insert_person(&creatable, new, SourceId::REGISTRATION, None).map(drop))
    }
}
