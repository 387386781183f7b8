//! The in-memory copy of the stored directory, with the indexes that decisions and lists need.
//!
//! Its maps are persistent, so a clone is a cheap snapshot: readers never wait for a writer, and a
//! proposal can try changes without touching anyone's view. Outside this crate it shows nothing
//! except through a [`View`](crate::View).

mod people;
mod tree;

use std::sync::Arc;

use imbl::OrdMap;
use serde::{Deserialize, Serialize};

pub use people::Entry;
use people::People;
use tree::Tree;

use crate::model::*;

/// The numbers that every commit moves on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counters {
    pub revision: u64,
    pub next_lmid: u32,
    pub next_id: u32,
}

impl Default for Counters {
    fn default() -> Self {
        // Ids below 1000 are kept for built-in objects.
        Self { revision: 0, next_lmid: Lmid::FIRST_ADMINISTRATOR.0, next_id: 1000 }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Directory {
    pub counters: Counters,
    pub configuration: Arc<Configuration>,
    pub(crate) people: People,
    pub(crate) tree: Tree,
    pub(crate) applications: OrdMap<ApplicationId, Arc<Application>>,
    pub(crate) roles: OrdMap<RoleId, Arc<Role>>,
    pub(crate) tenants: OrdMap<TenantId, Arc<Tenant>>,
    pub(crate) sources: OrdMap<SourceId, Arc<Source>>,
}

impl Directory {
    pub fn new(configuration: Arc<Configuration>) -> Self {
        Self { configuration, ..Self::default() }
    }

    /// Adds a record, or replaces the one with its key.
    pub fn put(&mut self, record: Record) {
        match record {
            Record::Person(person) => self.people.put(person),
            Record::Assignment(assignment) => self.people.put_assignment(assignment),
            Record::Unit(unit) => self.tree.put(unit),
            Record::Application(application) => drop(self.applications.insert(application.id, application)),
            Record::Role(role) => drop(self.roles.insert(role.id, role)),
            Record::Tenant(tenant) => drop(self.tenants.insert(tenant.id, tenant)),
            Record::Source(source) => drop(self.sources.insert(source.id, source)),
        }
    }

    /// Removes a record. An assignment is found through its `holder`.
    pub fn remove(&mut self, key: &Key, holder: Option<Lmid>) {
        let Some(record) = self.find(key, holder) else { return };
        match record {
            Record::Person(person) => self.people.remove(person.lmid),
            Record::Assignment(assignment) => self.people.remove_assignment(&assignment),
            Record::Unit(unit) => self.tree.remove(&unit.id),
            Record::Application(application) => drop(self.applications.remove(&application.id)),
            Record::Role(role) => drop(self.roles.remove(&role.id)),
            Record::Tenant(tenant) => drop(self.tenants.remove(&tenant.id)),
            Record::Source(source) => drop(self.sources.remove(&source.id)),
        }
    }

    pub(crate) fn find(&self, key: &Key, holder: Option<Lmid>) -> Option<Record> {
        let id = key.id.as_str();
        Some(match key.kind {
            Kind::Person => Record::Person(self.people.get(id.parse().ok()?)?.person.clone()),
            Kind::Assignment => Record::Assignment(self.people.get(holder?)?.assignment(id.parse().ok()?)?.clone()),
            Kind::Unit => Record::Unit(self.tree.get(&id.into())?.clone()),
            Kind::Application => {
                Record::Application(self.applications.get(&id.parse::<ApplicationId>().ok()?)?.clone())
            }
            Kind::Role => Record::Role(self.roles.get(&id.parse::<RoleId>().ok()?)?.clone()),
            Kind::Tenant => Record::Tenant(self.tenants.get(&id.parse::<TenantId>().ok()?)?.clone()),
            Kind::Source => Record::Source(self.sources.get(&id.parse::<SourceId>().ok()?)?.clone()),
        })
    }

    /// Whose sign-in name this is. Signing in has to ask before there is an actor.
    pub fn account(&self, sign_in_name: &str) -> Option<Lmid> {
        self.people.signing_in_as(sign_in_name)
    }

    /// A person's assignments, each with its role.
    pub(crate) fn holdings<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        entry.assignments.iter().filter_map(|assignment| Some((&**assignment, &**self.roles.get(&assignment.role)?)))
    }

    pub(crate) fn assignments_of_role(&self, role: RoleId) -> impl Iterator<Item = &Assignment> {
        let all = self.people.holders(role).flat_map(|entry| &entry.assignments);
        all.map(|assignment| &**assignment).filter(move |assignment| assignment.role == role)
    }

    pub(crate) fn is_named_by_assignment(&self, entity_type: EntityType, id: &str) -> bool {
        let can_name = |role: &&Arc<Role>| {
            role.details.parameters.iter().any(|definition| definition.entity_type == Some(entity_type))
        };
        self.roles.values().filter(can_name).any(|role| {
            let mut values =
                self.assignments_of_role(role.id).flat_map(|assignment| role.entity_values(&assignment.details));
            values.any(|(_, named_type, named_id)| (named_type, named_id) == (entity_type, id))
        })
    }
}
