//! Who may see and do what.

mod rights;
pub(crate) mod scope_filter;
#[cfg(test)]
mod tests;

pub use rights::{Rights, Scope};

use model::records::{Configuration, EntityType, Instant, Key, Kind, Lmid, Record};
use model::{Language, Permission, Principal, Problem, Result};

use crate::Directory;

/// The directory as one actor sees it at one instant. What is out of scope answers as missing.
#[derive(Clone)]
pub struct View {
    pub(crate) directory: Directory,
    pub principal: Principal,
    pub now: Instant,
    /// That in which built-in roles are named.
    pub language: Language,
    pub(crate) rights: Rights,
}

impl View {
    /// Refuses a person who may not sign in, so a session or token ends with its holder's standing.
    pub fn new(directory: Directory, principal: Principal, now: Instant) -> Result<Self> {
        let rights = Rights::of(&directory, principal, now).ok_or(Problem::NotSignedIn)?;
        Ok(Self { directory, principal, now, language: Language::English, rights })
    }

    pub fn rights(&self) -> &Rights {
        &self.rights
    }

    pub fn configuration(&self) -> &Configuration {
        &self.directory.configuration
    }

    pub fn allows(&self, permission: Permission) -> bool {
        self.rights.allows(permission)
    }

    pub fn require(&self, permission: Permission) -> Result {
        Problem::SecondFactorRequired.when(self.rights.needs_second_factor)?;
        Problem::MissingRight { roles: permission.roles() }.unless(self.allows(permission))
    }

    /// The name of an object, if it exists and the actor may know of it.
    pub fn name_of(&self, key: &Key) -> Option<String> {
        self.directory.find(key, None).filter(|record| self.knows(record)).map(|record| self.label(&record))
    }

    /// An LMID is never used again, so one that was given out and is gone is that of an erased person.
    pub fn is_erased(&self, lmid: Lmid) -> bool {
        (Lmid::FIRST_ADMINISTRATOR.0..self.directory.counters.next_lmid).contains(&lmid.0)
            && self.directory.people.get(lmid).is_none()
    }

    pub(crate) fn label(&self, record: &Record) -> String {
        if let Record::Role(role) = record { role.name(self.language).to_owned() } else { self.directory.label(record) }
    }

    fn knows(&self, record: &Record) -> bool {
        self.allows(Permission::WholeHistory)
            || match record {
                Record::Person(person) => self.principal == Principal::Person(person.lmid) || self.sees_person(person),
                Record::Unit(unit) => self.can_name_unit(&unit.id) || self.allows(Permission::Catalogues),
                Record::Role(role) => self.sees_role(role),
                Record::BusinessRole(set) => self.sees_business_role(set),
                Record::Catalogue(catalogue) => self.sees_catalogue(catalogue.id),
                Record::Client(client) => self.rights.manages_client(client.id),
                Record::Application(_) | Record::Tenant(_) | Record::Source(_) => true,
                Record::Assignment(_) | Record::RoleRequest(_) => false,
            }
    }

    /// Whether the object's own screen is open to the actor.
    pub fn may_open(&self, key: &Key) -> Result {
        self.require(match key.kind {
            Kind::Person | Kind::Unit | Kind::Assignment | Kind::RoleRequest => Permission::People,
            Kind::Role | Kind::BusinessRole => Permission::Roles,
            Kind::Application => Permission::Applications,
            Kind::Catalogue => Permission::Catalogues,
            Kind::Client => Permission::Clients,
            Kind::Tenant | Kind::Source => Permission::System,
        })?;
        Problem::NotFound.unless(self.directory.find(key, None).is_some_and(|record| match &record {
            Record::Person(person) => self.sees_person(person),
            Record::Unit(unit) => self.sees_unit(&unit.id),
            Record::Role(role) => self.sees_role(role),
            Record::BusinessRole(set) => self.sees_business_role(set),
            Record::Client(client) => self.rights.manages_client(client.id),
            Record::RoleRequest(_) => false,
            _ => true,
        }))
    }

    /// The object that an entity parameter's value names, if the actor can choose it.
    pub fn entity(&self, entity_type: EntityType, id: &str) -> Option<Key> {
        let record = self.directory.find(&Key::new(entity_type.kind(), id), None)?;
        let visible = match &record {
            Record::Person(person) => self.sees_person(person),
            Record::Unit(unit) => self.can_name_unit(&unit.id),
            Record::Catalogue(catalogue) => self.sees_catalogue(catalogue.id),
            Record::Client(client) => self.rights.manages_client(client.id),
            Record::Role(role) => self.sees_role(role),
            _ => true,
        };
        // `007` would parse as the id 7, and then escape the checks that look for `7`.
        Some(record.key()).filter(|key| visible && key.id == id)
    }
}
