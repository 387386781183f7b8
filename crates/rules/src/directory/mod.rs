//! The in-memory copy of the stored directory, with the indexes that decisions and lists need.
//!
//! Its maps are persistent, so a clone is a cheap snapshot: readers never wait for a writer, and a transaction can try
//! changes without touching anyone's view. Outside this crate it shows nothing except through a [`View`](crate::View).

pub(crate) mod calendar;
mod entry;
mod group_hashes;
mod interner;
mod listing;
mod loading;
mod ngram_index;
mod patterns;
mod people;
mod prefetch;
mod records;
#[cfg(test)]
mod tests;
mod time_zone;
mod tree;
mod unit_index;

use std::sync::Arc;
use std::sync::OnceLock;

pub use entry::Entry;
pub(crate) use entry::SEARCHED_KEY_LIMIT;
use imbl::OrdMap;
pub use loading::DirectoryLoader;
use model::Problem;
use model::query::{Purpose, Query, Vocabulary, parse};
use model::records::*;
use model::search::Terms;
pub(crate) use ngram_index::is_answered_by_index;
pub(crate) use patterns::Patterns;
use people::People;
pub(crate) use prefetch::{Reads, prefetched};
use serde::{Deserialize, Serialize};
pub use time_zone::is_time_zone;
use tree::Tree;
pub(crate) use unit_index::{ListedPerson, Subtrees};

/// The revision and the next free IDs, which commits advance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counters {
    pub revision: u64,
    pub next_lmid: u32,
    pub next_id: u32,
}

impl Default for Counters {
    fn default() -> Self {
        // IDs below 1000 are reserved for built-in objects.
        Self { revision: 0, next_lmid: Lmid::FIRST_ADMINISTRATOR.0, next_id: 1000 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Directory {
    pub counters: Counters,
    pub configuration: Arc<Configuration>,
    zone: chrono_tz::Tz,
    pub(crate) people: People,
    pub(crate) tree: Tree,
    pub(crate) applications: OrdMap<ApplicationId, Arc<Application>>,
    pub(crate) roles: OrdMap<RoleId, Arc<Role>>,
    pub(crate) business_roles: OrdMap<BusinessRoleId, Arc<BusinessRole>>,
    pub(crate) catalogues: OrdMap<CatalogueId, Arc<Catalogue>>,
    /// The parsed filters of business roles and, in the next field, of roles. An empty filter has no entry, and one
    /// that does not parse is `None`.
    pub(crate) rules: OrdMap<BusinessRoleId, Option<Arc<Query>>>,
    pub(crate) segregation: OrdMap<RoleId, Option<Arc<Query>>>,
    pub(crate) requests: OrdMap<RequestId, Arc<RoleRequest>>,
    pub(crate) reviews: OrdMap<ReviewId, Arc<Review>>,
    pub(crate) tenants: OrdMap<TenantId, Arc<Tenant>>,
    pub(crate) clients: OrdMap<ClientId, Arc<Client>>,
    pub(crate) sources: OrdMap<SourceId, Arc<Source>>,
    pub(crate) targets: OrdMap<TargetId, Arc<Target>>,
    pub(crate) webhooks: OrdMap<WebhookId, Arc<Webhook>>,
    /// The IDs of deleted units, each with the last version that the unit had.
    pub(crate) retired_units: OrdMap<UnitId, Version>,
    /// Each role's parameter patterns, compiled on first use.
    patterns: OrdMap<RoleId, Arc<OnceLock<Result<Patterns, Problem>>>>,
}

/// Compares the records and what every index says, whatever the order of the changes that led to them.
impl PartialEq for Directory {
    fn eq(&self, other: &Self) -> bool {
        // Without `..`, so that a new field does not compile until it is compared.
        let Self {
            counters,
            configuration,
            people,
            tree,
            applications,
            roles,
            business_roles,
            catalogues,
            rules,
            segregation,
            requests,
            reviews,
            tenants,
            clients,
            sources,
            targets,
            webhooks,
            retired_units,
            // Caches of what `configuration` and `roles` say.
            zone: _,
            patterns: _,
        } = self;
        *counters == other.counters
            && *configuration == other.configuration
            && *people == other.people
            && *tree == other.tree
            && *applications == other.applications
            && *roles == other.roles
            && *business_roles == other.business_roles
            && *catalogues == other.catalogues
            && *rules == other.rules
            && *segregation == other.segregation
            && *requests == other.requests
            && *reviews == other.reviews
            && *tenants == other.tenants
            && *clients == other.clients
            && *sources == other.sources
            && *targets == other.targets
            && *webhooks == other.webhooks
            && *retired_units == other.retired_units
            && self.indexed_units() == other.indexed_units()
    }
}

impl Directory {
    pub fn new(configuration: Arc<Configuration>) -> Self {
        // The settings have refused an unknown zone already.
        Self { zone: configuration.time_zone.parse().unwrap_or_default(), configuration, ..Self::default() }
    }

    /// Adds a record, or replaces the one with its key.
    pub fn put(&mut self, record: Record) {
        match record {
            Record::Person(person) => self.people.put(person),
            Record::Assignment(assignment) => self.people.put_assignment(assignment),
            Record::Unit(unit) => {
                self.people.unit_index.place(&unit.id, unit.parent.as_ref());
                self.tree.put(unit);
            }
            Record::Application(application) => drop(self.applications.insert(application.id, application)),
            Record::Role(role) => {
                let filter = self.parsed(&role.details.segregation_filter, Purpose::Segregation);
                self.segregation = self.segregation.alter(|_| filter, role.id);
                self.patterns.insert(role.id, Arc::default());
                self.roles.insert(role.id, role);
            }
            Record::BusinessRole(business_role) => {
                let filter = self.parsed(&business_role.details.filter, Purpose::Assignment);
                self.rules = self.rules.alter(|_| filter, business_role.id);
                self.business_roles.insert(business_role.id, business_role);
            }
            Record::Catalogue(catalogue) => drop(self.catalogues.insert(catalogue.id, catalogue)),
            Record::RoleRequest(request) => drop(self.requests.insert(request.id, request)),
            Record::Review(review) => drop(self.reviews.insert(review.id, review)),
            Record::Tenant(tenant) => drop(self.tenants.insert(tenant.id, tenant)),
            Record::Client(client) => drop(self.clients.insert(client.id, client)),
            Record::Source(source) => drop(self.sources.insert(source.id, source)),
            Record::Target(target) => drop(self.targets.insert(target.id, target)),
            Record::Webhook(webhook) => drop(self.webhooks.insert(webhook.id, webhook)),
        }
    }

    pub fn retire_unit(&mut self, id: UnitId, version: Version) {
        self.retired_units.insert(id, version);
    }

    /// Whether no unit has this ID, or ever had it.
    pub(crate) fn is_unused_unit_id(&self, id: &UnitId) -> bool {
        self.tree.get(id).is_none() && !self.retired_units.contains_key(id)
    }

    /// A unit that reuses an ID continues the deleted unit's versions, so that a save meant for that one is recognised.
    pub(crate) fn first_unit_version(&self, id: &UnitId) -> Version {
        self.retired_units.get(id).map_or(1, |last| last + 1)
    }

    pub(crate) fn patterns_of(&self, role: &Role) -> Result<&Patterns, Problem> {
        let cached = self.patterns.get(&role.id).ok_or(Problem::NotFound)?;
        cached.get_or_init(|| Patterns::compile(&role.details.parameters)).as_ref().map_err(Problem::clone)
    }

    fn parsed(&self, filter: &str, purpose: Purpose) -> Option<Option<Arc<Query>>> {
        (!filter.is_empty()).then(|| parse(filter, &Vocabulary::new(purpose, &self.configuration)).ok().map(Arc::new))
    }

    /// `None` if the filter is empty or does not parse. Either way it matches nobody.
    pub(crate) fn filter_of(&self, target: &TargetDetails) -> Option<Arc<Query>> {
        self.parsed(&target.filter, Purpose::Target).flatten()
    }

    /// Removes a record. An assignment is found through its `holder`.
    pub fn remove(&mut self, key: &Key, holder: Option<Lmid>) {
        let Some(record) = self.find(key, holder) else { return };
        match record {
            Record::Person(person) => self.people.remove(person.lmid),
            Record::Assignment(assignment) => self.people.remove_assignment(&assignment),
            Record::Unit(unit) => {
                self.people.unit_index.place(&unit.id, None);
                self.tree.remove(&unit.id);
            }
            Record::Application(application) => drop(self.applications.remove(&application.id)),
            Record::Role(role) => {
                drop((self.roles.remove(&role.id), self.segregation.remove(&role.id), self.patterns.remove(&role.id)))
            }
            Record::BusinessRole(business_role) => {
                drop((self.business_roles.remove(&business_role.id), self.rules.remove(&business_role.id)))
            }
            Record::Catalogue(catalogue) => drop(self.catalogues.remove(&catalogue.id)),
            Record::RoleRequest(request) => drop(self.requests.remove(&request.id)),
            Record::Review(review) => drop(self.reviews.remove(&review.id)),
            Record::Tenant(tenant) => drop(self.tenants.remove(&tenant.id)),
            Record::Client(client) => drop(self.clients.remove(&client.id)),
            Record::Source(source) => drop(self.sources.remove(&source.id)),
            Record::Target(target) => drop(self.targets.remove(&target.id)),
            Record::Webhook(webhook) => drop(self.webhooks.remove(&webhook.id)),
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
            Kind::BusinessRole => {
                Record::BusinessRole(self.business_roles.get(&id.parse::<BusinessRoleId>().ok()?)?.clone())
            }
            Kind::Catalogue => Record::Catalogue(self.catalogues.get(&id.parse::<CatalogueId>().ok()?)?.clone()),
            Kind::RoleRequest => Record::RoleRequest(self.requests.get(&id.parse::<RequestId>().ok()?)?.clone()),
            Kind::Review => Record::Review(self.reviews.get(&id.parse::<ReviewId>().ok()?)?.clone()),
            Kind::Tenant => Record::Tenant(self.tenants.get(&id.parse::<TenantId>().ok()?)?.clone()),
            Kind::Client => Record::Client(self.clients.get(&id.parse::<ClientId>().ok()?)?.clone()),
            Kind::Source => Record::Source(self.sources.get(&id.parse::<SourceId>().ok()?)?.clone()),
            Kind::Target => Record::Target(self.targets.get(&id.parse::<TargetId>().ok()?)?.clone()),
            Kind::Webhook => Record::Webhook(self.webhooks.get(&id.parse::<WebhookId>().ok()?)?.clone()),
        })
    }

    /// Whether no record has this one's key. It must not be an assignment, which is found only through its holder.
    pub(crate) fn lacks(&self, record: &impl Keyed) -> bool {
        self.find(&record.key(), None).is_none()
    }

    pub(crate) fn subtrees<'a>(&self, roots: impl Iterator<Item = &'a UnitId>) -> Subtrees<'_> {
        self.people.unit_index.subtrees(roots.filter(|root| self.tree.get(root).is_some()))
    }

    /// The unit that the scope index has for each person, in the order of their names.
    fn indexed_units(&self) -> Vec<Option<&UnitId>> {
        let (ids, mut units) = (self.people.unit_index.ids_by_number(), Vec::new());
        self.people.candidates(&Terms::default(), |listed| {
            units.push(listed.unit_number.and_then(|number| ids.get(&number).copied()));
            false
        });
        units
    }

    /// The person with this sign-in name. It needs no view, because signing in has to ask before there is an actor.
    pub fn account(&self, sign_in_name: &str) -> Option<Lmid> {
        self.people.signing_in_as(sign_in_name)
    }

    /// The client with this public ID. It needs no view, because a client is looked up before there is an actor.
    pub fn client(&self, public_id: &str) -> Option<Arc<Client>> {
        self.clients.values().find(|client| client.public_id == public_id).cloned()
    }

    /// The person's requests, newest first.
    pub(crate) fn requests_of(&self, person: Lmid) -> impl Iterator<Item = &RoleRequest> {
        self.requests.values().rev().map(|request| &**request).filter(move |request| request.person == person)
    }

    /// A person's assignments, each with its role.
    pub(crate) fn holdings<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        self.with_roles(entry.assignments.iter())
    }

    pub(crate) fn with_roles<'a>(
        &'a self,
        held: impl Iterator<Item = &'a Arc<Assignment>>,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        held.filter_map(|assignment| Some((&**assignment, &**self.roles.get(&assignment.role)?)))
    }

    pub(crate) fn assignments_of_role(&self, role: RoleId) -> impl Iterator<Item = &Assignment> {
        let all = self.people.holders(role).flat_map(|entry| &entry.assignments);
        all.map(|assignment| &**assignment).filter(move |assignment| assignment.role == role)
    }

    /// How a query names a role: `application:role`.
    pub(crate) fn full_name(&self, role: &Role) -> String {
        let application = role.details.application.and_then(|id| self.applications.get(&id));
        format!(
            "{}:{}",
            application.map_or("", |application| &application.details.technical_name),
            role.details.technical_name
        )
    }

    pub(crate) fn is_called(&self, role: &Role, full_name: &str) -> bool {
        // Compare the role's own name first, so that most roles need no full name built.
        full_name.split_once(':').is_some_and(|(_, own)| own.eq_ignore_ascii_case(&role.details.technical_name))
            && self.full_name(role).eq_ignore_ascii_case(full_name)
    }

    /// The members of all business roles, each with its role.
    pub(crate) fn members(&self) -> impl Iterator<Item = (&Member, &Role)> {
        self.business_roles.values().flat_map(|business_role| self.members_of(&business_role.details))
    }

    pub(crate) fn members_of<'a>(
        &'a self,
        business_role: &'a BusinessRoleDetails,
    ) -> impl Iterator<Item = (&'a Member, &'a Role)> {
        business_role.roles.iter().filter_map(|member| Some((member, &**self.roles.get(&member.role)?)))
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
