//! Who may see and do what.

mod definitions;
mod granting;
mod managing;
mod people;
mod rights;
mod standing;
mod units;

use serde::{Deserialize, Serialize};

pub use definitions::RoleFilter;
pub use people::{PeopleFilter, PeopleOrder};
pub use rights::{Permission, Rights, Scope};
pub use standing::Standing;

use crate::model::{Configuration, EntityType, Instant, Key, Kind, Lmid, Record, SourceId};
use crate::{Decision, Directory, Problem};

/// Who acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", tag = "kind", content = "id")]
pub enum Principal {
    Person(Lmid),
    /// A feed, which reaches only its own people.
    Source(SourceId),
    /// Whoever runs a command on the server's machine: a super administrator.
    Operator,
}

/// The directory as one actor sees it at one instant. What is out of scope answers as missing.
#[derive(Clone)]
pub struct View {
    pub(crate) directory: Directory,
    pub principal: Principal,
    pub now: Instant,
    rights: Rights,
}

impl View {
    /// Refuses a person who may not sign in, so a session or token ends with its holder's standing.
    pub fn new(directory: Directory, principal: Principal, now: Instant) -> Decision<Self> {
        let rights = Rights::of(&directory, principal, now).ok_or(Problem::NotSignedIn)?;
        Ok(Self { directory, principal, now, rights })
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

    pub fn require(&self, permission: Permission) -> Decision {
        Problem::MissingRight { roles: permission.roles() }.unless(self.allows(permission))
    }

    /// The name of an object, if it exists and the actor may know of it.
    pub fn name_of(&self, key: &Key) -> Option<String> {
        let everything = self.allows(Permission::WholeHistory);
        match self.directory.find(key, None)? {
            Record::Person(person) => {
                let known = everything || self.principal == Principal::Person(person.lmid) || self.sees_person(&person);
                known.then(|| person.details.display_name())
            }
            Record::Unit(unit) => (everything || self.sees_unit(&unit.id)).then(|| unit.details.name.clone()),
            Record::Role(role) => self.sees_role(&role).then(|| role.details.name.clone()),
            Record::Application(application) => Some(application.details.name.clone()),
            Record::Tenant(tenant) => Some(tenant.details.name.clone()),
            Record::Source(source) => Some(source.name.clone()),
            Record::Assignment(_) => None,
        }
    }

    /// The object that an entity parameter's value names, if the actor can choose it.
    pub fn entity(&self, entity_type: EntityType, id: &str) -> Option<Key> {
        let record = self.directory.find(&Key::new(entity_type.kind()?, id), None)?;
        let visible = match &record {
            Record::Person(person) => self.sees_person(person),
            Record::Unit(unit) => self.sees_unit(&unit.id),
            Record::Role(role) => self.sees_role(role),
            _ => true,
        };
        // `007` would parse as the id 7, and then escape the checks that look for `7`.
        Some(record.key()).filter(|key| visible && key.id == id)
    }

    /// Whether the actor may read the history of an object.
    pub fn may_read_history(&self, key: &Key) -> Decision {
        self.require(Permission::History)?;
        let lent = matches!(key.kind, Kind::Person | Kind::Unit);
        Problem::NotFound.unless((lent || self.allows(Permission::WholeHistory)) && self.name_of(key).is_some())
    }
}
