//! What a connection to the LDAP service sees: the people who may sign in to its client, and that application's roles.

use std::sync::Arc;

use model::records::*;

use crate::Directory;
use crate::directory::Entry;

pub struct Audience {
    directory: Directory,
    pub now: Instant,
    client: Option<Arc<Client>>,
    /// A connection that is bound as a person sees nobody else.
    only: Option<Lmid>,
}

impl Directory {
    /// For a client that has proven its secret.
    pub fn audience_of_client(self, client: Arc<Client>, now: Instant) -> Audience {
        Audience { directory: self, now, client: Some(client), only: None }
    }

    /// For a person who has proven their password, on a connection that a client may have opened. `None` if they may not
    /// sign in, or not to that client.
    pub fn audience_of_person(self, person: Lmid, client: Option<Arc<Client>>, now: Instant) -> Option<Audience> {
        Some(Audience { directory: self, now, client, only: Some(person) }).filter(|it| it.person(person).is_some())
    }
}

impl Audience {
    /// The client, if this is all that it sees.
    pub fn whole_of(&self) -> Option<ClientId> {
        self.client.as_ref().filter(|_| self.only.is_none()).map(|client| client.id)
    }

    fn sees(&self, entry: &Entry) -> bool {
        let (directory, now) = (&self.directory, self.now);
        self.only.is_none_or(|only| only == entry.person.lmid)
            && match &self.client {
                Some(client) => directory.may_sign_in_to(client, entry, now).is_ok(),
                None => directory.can_sign_in(entry, now) && !directory.lacks_second_factor(entry, now),
            }
    }

    pub fn person(&self, lmid: Lmid) -> Option<&Entry> {
        self.directory.people.get(lmid).filter(|entry| self.sees(entry))
    }

    /// By either of their sign-in names.
    pub fn person_named(&self, name: &str) -> Option<&Entry> {
        self.person(self.directory.account(name)?)
    }

    /// In the order of their LMIDs.
    pub fn people_from(&self, first: Lmid) -> impl Iterator<Item = &Entry> {
        let (first, last) = self.only.map_or((first, Lmid(u32::MAX)), |only| (first.max(only), only));
        let within = self.directory.people.starting_at(first).take_while(move |entry| entry.person.lmid <= last);
        within.filter(|entry| self.sees(entry))
    }

    pub fn unit_names(&self, entry: &Entry) -> impl Iterator<Item = String> {
        entry.person.units.iter().filter_map(|id| self.directory.tree.get(id)).map(|unit| unit.details.name.clone())
    }

    fn is_group(&self, role: &Role) -> bool {
        self.client.as_ref().is_some_and(|client| client.details.application == role.details.application)
    }

    /// In the order of their IDs. A person sees only their own.
    pub fn groups(&self) -> Vec<&Role> {
        match self.only {
            Some(only) => self.person(only).map(|entry| self.groups_of(entry)).unwrap_or_default(),
            None => self.directory.roles.values().map(|role| &**role).filter(|role| self.is_group(role)).collect(),
        }
    }

    pub fn groups_of<'a>(&'a self, entry: &'a Entry) -> Vec<&'a Role> {
        let held = self.directory.in_force(entry, self.now).map(|(_, role)| role);
        let mut roles: Vec<&Role> = held.filter(|role| self.is_group(role)).collect();
        roles.sort_by_key(|role| role.id);
        roles.dedup_by_key(|role| role.id);
        roles
    }

    pub fn is_member(&self, entry: &Entry, group: &Role) -> bool {
        self.directory.in_force(entry, self.now).any(|(_, role)| role.id == group.id)
    }

    pub fn members<'a>(&'a self, group: &'a Role) -> impl Iterator<Item = &'a Entry> {
        self.directory.people.holders(group.id).filter(|entry| self.sees(entry) && self.is_member(entry, group))
    }
}
