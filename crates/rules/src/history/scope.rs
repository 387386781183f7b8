//! Which entries of the history an actor may read. The store reads none without one of these proofs.

use std::collections::BTreeSet;

use model::records::*;
use model::review_items::Item;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;
use crate::access::Visibility;
use crate::access::scope_filter::ScopeFilter;

/// Entries that a check has allowed the actor to read.
pub struct AuditScope(AuditLimit);

pub enum AuditLimit {
    Everything,
    /// The entries about these people and units that concern no role, or one of these roles.
    Objects {
        people: Vec<Lmid>,
        units: Vec<Key>,
        roles: Vec<RoleId>,
    },
    /// The entries about one object. For a person, that includes their assignments.
    Subject(Key),
    /// The entries about several objects, such as a person and the duplicates that were merged into them.
    Merged(Vec<Key>),
}

/// The actor may rebuild an earlier state of these people, and of the definitions.
pub struct AuditedPeople(BTreeSet<Lmid>);

/// The actor may read every entry.
pub struct WholeHistory(());

/// The actor may ask who has ever held this role.
pub struct AuditedRole(RoleId);

impl AuditedPeople {
    pub fn lmids(&self) -> &BTreeSet<Lmid> {
        &self.0
    }
}

impl AuditScope {
    pub fn limit(&self) -> &AuditLimit {
        &self.0
    }
}

impl AuditedRole {
    pub fn id(&self) -> RoleId {
        self.0
    }
}

impl View {
    /// All that the actor may search: the whole history, or that of the people and units in their subtrees.
    pub fn audit_scope(&self) -> Result<AuditScope> {
        if self.allows(Permission::WholeHistory) {
            return Ok(AuditScope(AuditLimit::Everything));
        }
        self.require(Permission::History)?;
        let people = ScopeFilter::of(self).candidates(&Terms::default()).into_iter().map(|entry| &entry.person);
        let people = people.flat_map(|person| [&person.lmid].into_iter().chain(&person.merged)).copied().collect();
        let units = self.directory.tree.all().filter(|unit| self.sees_unit(&unit.id)).map(|unit| unit.key()).collect();
        let roles = self.directory.roles.values().filter(|role| self.sees_role(role)).map(|role| role.id).collect();
        Ok(AuditScope(AuditLimit::Objects { people, units, roles }))
    }

    pub fn may_read_whole_history(&self) -> Result<WholeHistory> {
        self.require(Permission::WholeHistory).map(|()| WholeHistory(()))
    }

    pub fn may_read_history(&self, key: &Key) -> Result<AuditScope> {
        self.require(Permission::History)?;
        Problem::NotFound.unless(self.audits_kind(key.kind) && self.name_of(key).is_some())?;
        Ok(self.history_of(key))
    }

    /// The key, and for a person those of the duplicates that were merged into them.
    fn with_duplicates(&self, key: &Key) -> Vec<Key> {
        match key.id.parse().ok().filter(|_| key.kind == Kind::Person) {
            Some(lmid) => self.with_merged(lmid).iter().map(|lmid| Key::new(Kind::Person, lmid)).collect(),
            None => vec![key.clone()],
        }
    }

    fn history_of(&self, key: &Key) -> AuditScope {
        let keys = self.with_duplicates(key);
        AuditScope(if keys.len() > 1 { AuditLimit::Merged(keys) } else { AuditLimit::Subject(key.clone()) })
    }

    pub fn may_audit_holders(&self, role: RoleId) -> Result<AuditedRole> {
        self.require(Permission::History)?;
        let is_deleted = self.rights.reads_everything() && !self.directory.roles.contains_key(&role);
        Ok(AuditedRole(if is_deleted { role } else { self.role(role)?.id }))
    }

    /// Whoever reads a person may learn why they were disabled or given a role, and how their sign-ins went.
    pub fn may_read_background(&self, lmid: Lmid) -> Result<AuditScope> {
        Ok(AuditScope(AuditLimit::Subject(self.person(lmid)?.key())))
    }

    /// People whose history the actor may not read are left out.
    pub fn may_rewind(&self, people: &BTreeSet<Lmid>) -> Result<AuditedPeople> {
        self.require(Permission::History)?;
        let is_audited = |lmid: &Lmid| self.may_read_history(&Key::new(Kind::Person, lmid)).is_ok();
        Ok(AuditedPeople(people.iter().copied().filter(is_audited).collect()))
    }

    /// Whoever sees an item of a review may learn why its role was granted, whether it is used, and whether it was revoked
    /// before. The first two need the entries about its person, and about its application's sign-on clients.
    pub fn may_read_background_of_items(&self, review: &Review, items: &[&Item]) -> Result<AuditScope> {
        Problem::NotFound.unless(items.iter().all(|item| self.sees_item(review, item)))?;
        let people = items.iter().filter_map(|item| Some(Key::new(Kind::Person, item.person?)));
        let clients = items.iter().flat_map(|item| self.clients_for(item)).map(|id| Key::new(Kind::Client, id));
        Ok(AuditScope(AuditLimit::Merged(Vec::from_iter(people.chain(clients).collect::<BTreeSet<Key>>()))))
    }

    pub fn own_history(&self) -> Result<AuditScope> {
        Ok(self.history_of(&self.own()?.key()))
    }

    /// Whoever may open an object's own screen may learn who last changed its fields.
    pub fn may_open(&self, key: &Key) -> Result<AuditScope> {
        self.require(match key.kind {
            Kind::Person | Kind::Unit | Kind::Assignment | Kind::RoleRequest => Permission::People,
            Kind::Role | Kind::BusinessRole => Permission::Roles,
            Kind::Application => Permission::Applications,
            Kind::Catalogue => Permission::Catalogues,
            Kind::Client => Permission::Clients,
            Kind::Review => Permission::Reviews,
            Kind::Tenant | Kind::Source | Kind::Target | Kind::Webhook => Permission::System,
        })?;
        let record = self.directory.find(key, None);
        Problem::NotFound.unless(record.is_some_and(|record| self.visibility(&record) == Visibility::InScope))?;
        Ok(AuditScope(AuditLimit::Subject(key.clone())))
    }
}
