//! Importing a Keycloak realm's applications, roles and clients, and who holds which role. Whoever imports makes these
//! changes, as far as the source's class reaches.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use model::realm_records::{RealmClient, RealmRole};
use model::records::contact::name_key;
use model::records::*;
use model::{Permission, Problem, Refusal, Result};

use super::assignments::is_within_class;
use super::groups::first_free_name;
use crate::{Transaction, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Found {
    Created,
    /// An earlier import of the realm has made it.
    Own,
    /// It has the name that the realm needs, and was made in another way.
    Foreign,
}

/// What a person is to hold.
#[derive(Default)]
pub struct Holdings {
    pub roles: BTreeSet<RoleId>,
    /// Each business role with its roles, which are granted singly if it is refused as a whole.
    pub business_roles: BTreeMap<BusinessRoleId, BTreeSet<RoleId>>,
}

#[derive(Default)]
pub struct HoldingChanges {
    pub granted: usize,
    pub withdrawn: usize,
    /// Each with the name of the role.
    pub refusals: Vec<(String, Refusal)>,
}

/// The description by which a later import knows what it has made.
fn mark(realm: &str) -> String {
    format!("From the Keycloak realm {realm}")
}

impl View {
    /// A realm's people belong to the tenant of its name.
    pub fn realm_tenant(&self, realm: &str) -> Option<TenantId> {
        self.acting_source().map(drop).or_else(|_| self.require(Permission::System)).ok()?;
        self.directory.tenants.values().find(|it| name_key(&it.details.name) == name_key(realm)).map(|it| it.id)
    }

    /// The owners of all UUIDs, in lower case. It reads every person.
    pub fn uuid_owners(&self) -> Result<HashMap<String, Lmid>> {
        self.acting_source()?;
        let people = self.directory.people.in_name_order().map(|entry| &entry.person);
        Ok(people.map(|person| (person.uuid.to_lowercase(), person.lmid)).collect())
    }

    pub fn realm_business_roles(&self, realm: &str) -> Result<BTreeSet<BusinessRoleId>> {
        self.require(Permission::System)?;
        let (all, mark) = (self.directory.business_roles.values(), mark(realm));
        Ok(all.filter(|it| it.details.description == mark && !it.deleting).map(|it| it.id).collect())
    }
}

impl Transaction {
    pub fn import_tenant(&mut self, realm: &str) -> Result<TenantId> {
        let details = TenantDetails { name: realm.to_owned(), description: mark(realm), ..TenantDetails::default() };
        self.realm_tenant(realm).map_or_else(|| self.create_tenant(details), Ok)
    }

    pub fn import_application(&mut self, realm: &str, name: &str) -> Result<(ApplicationId, Found)> {
        self.require(Permission::System)?;
        let all = self.directory.applications.clone();
        let named = |name: &str| all.values().find(|it| name_key(&it.details.name) == name_key(name));
        // Two realms can each have a client of one name.
        let is_of_other = |description: &str| description.starts_with(&mark("")) && description != mark(realm);
        let name = &match named(name).is_some_and(|it| is_of_other(&it.details.description)) {
            true => format!("{name} ({realm})"),
            false => name.to_owned(),
        };
        if let Some(known) = named(name) {
            Problem::OnlyTagRolesInBuiltIn.when(known.id == ApplicationId::BUILT_IN)?;
            return Ok((known.id, if known.details.description == mark(realm) { Found::Own } else { Found::Foreign }));
        }
        self.attempt(|transaction| Ok((transaction.create_named_application(name, mark(realm))?, Found::Created)))
    }

    /// Returns the role, and whether it is new.
    pub fn import_realm_role(
        &mut self,
        source: &Source,
        application: ApplicationId,
        role: &RealmRole,
    ) -> Result<(RoleId, bool)> {
        let RealmRole { name, technical_name, description, .. } = role.clone();
        let known =
            self.roles_of(application).find(|it| it.details.technical_name.eq_ignore_ascii_case(&technical_name));
        if let Some(known) = known {
            Problem::NameTaken.when(known.is_privileged())?;
            return Ok((known.id, false));
        }
        let details =
            RoleDetails { name, technical_name, description, application: Some(application), ..Default::default() };
        is_within_class(source, details.class.0 + 1)?;
        self.attempt(|transaction| Ok((transaction.create_role(details)?, true)))
    }

    /// Returns the business role, and whether it is new. One that an earlier import has made gets these roles.
    pub fn import_role_set(
        &mut self,
        source: &Source,
        realm: &str,
        (name, roles): (&str, &BTreeSet<RoleId>),
    ) -> Result<(BusinessRoleId, bool)> {
        roles.iter().try_for_each(|role| is_within_class(source, self.role(*role)?.details.class.0 + 1))?;
        let members = roles.iter().map(|role| Member { role: *role, parameters: Parameters::new() }).collect();
        let mut all = self.directory.business_roles.values();
        let Some(known) = all.find(|it| it.details.name == name && it.details.description == mark(realm)).cloned()
        else {
            let (name, description) = (name.to_owned(), mark(realm));
            let details = BusinessRoleDetails { name, description, roles: members, ..Default::default() };
            return Ok((self.change_business_role(BusinessRoleChange::Create { details })?, true));
        };
        if known.details.roles.iter().map(|member| member.role).collect::<BTreeSet<RoleId>>() != *roles {
            let details = BusinessRoleDetails { roles: members, ..known.details.clone() };
            let (id, version) = (known.id, known.version);
            self.change_business_role(BusinessRoleChange::Update { id, version, details, keep: false })?;
        }
        Ok((known.id, false))
    }

    /// A client that exists stays as it is. `details` and `secret_hash` take the place of the client's own.
    pub fn import_client(
        &mut self,
        client: &RealmClient,
        mut details: ClientDetails,
        secret_hash: Option<Secret>,
    ) -> Result<Found> {
        if let Some(known) = self.directory.client(&client.public_id) {
            return Ok(if (known.details.tenant, known.details.application) == (details.tenant, details.application) {
                Found::Own
            } else {
                Found::Foreign
            });
        }
        let others = self.directory.clients.clone();
        let is_taken = |wanted: &str| others.values().any(|it| name_key(&it.details.name) == name_key(wanted));
        details.name =
            first_free_name(if details.name.is_empty() { &client.public_id } else { &details.name }, is_taken);
        self.attempt(|transaction| {
            let id = transaction.create_client(client.public_id.clone(), details)?;
            secret_hash.map_or(Ok(()), |hash| transaction.set_client_secret(id, hash, 0)).map(|()| Found::Created)
        })
    }

    /// Makes the source's person with this key hold these roles. It withdraws what an earlier import gave them, and any
    /// of the `managed` business roles, if they are not among those. `due` is `None` for someone whom the file lacks.
    pub fn import_holdings(
        &mut self,
        source: &Source,
        key: &str,
        due: Option<Holdings>,
        managed: &BTreeSet<BusinessRoleId>,
    ) -> Result<HoldingChanges> {
        let proof = self.unrestricted()?;
        let Some(before) = self.directory.people.supplied(source.id, key).cloned() else {
            return Ok(Default::default());
        };
        let (lmid, origin, mut changes) = (before.person.lmid, Origin::Source(source.id), HoldingChanges::default());
        // A leaver keeps their roles, out of force, unless another source leads and keeps them active.
        let has_left = before.person.link_to(source.id).is_some_and(|link| link.left);
        let has_withdrawn = has_left && !self.directory.leads(source.id, &before.person);
        let Some(mut due) = has_withdrawn.then(Holdings::default).or(due) else { return Ok(changes) };
        let reach = is_within_class(source, self.standing(&before).ceiling.0);
        let held: BTreeSet<BusinessRoleId> = before.person.business_roles.iter().map(|it| it.business_role).collect();
        for id in held.intersection(managed).filter(|id| !due.business_roles.contains_key(id)) {
            let outcome = reach.clone().and_then(|()| self.withdraw_business_role(lmid, *id));
            changes.note(self.name_of(&Key::new(Kind::BusinessRole, id)), outcome);
        }
        for (id, roles) in due.business_roles.iter().filter(|(id, _)| !held.contains(id)) {
            if reach.clone().and_then(|()| self.grant_business_role(lmid, *id, Validity::default())).is_err() {
                due.roles.extend(roles);
            }
        }
        // The roles of the source's own application are its groups, which are kept elsewhere.
        let is_group = |role: &Role| source.application.is_some() && role.details.application == source.application;
        for given in before.assignments.iter().filter(|it| it.origin == origin && !due.roles.contains(&it.role)) {
            if !self.role(given.role).is_ok_and(is_group) {
                let outcome = reach.clone().and_then(|()| self.withdraw(lmid, given.id));
                changes.note(self.name_of(&Key::new(Kind::Role, given.role)), outcome);
            }
        }
        for id in due.roles {
            let (role, wanted) = (self.role(id)?.clone(), Assignment { role: id, origin, ..Assignment::default() });
            let is_held = before.assignments.iter().any(|held| (held.role, held.origin) == (id, origin));
            if !is_held && !self.directory.is_excluded(&before.person, &wanted) {
                let outcome = reach.clone().and(is_within_class(source, role.details.class.0 + 1)).and_then(|()| {
                    self.attempt(|transaction| {
                        transaction.grant_from(origin, lmid, &role, wanted.details.to_value()).map(drop)
                    })
                });
                changes.note(Some(role.details.name), outcome);
            }
        }
        // A business role whose roles have changed would otherwise wait for its job, and the preview would miss that.
        if !held.is_disjoint(managed) {
            self.apply_business_roles_to(&proof, &[lmid])?;
        }
        let ids = |entry: &crate::directory::Entry| entry.assignments.iter().map(|held| held.id).collect();
        let (had, has): (BTreeSet<AssignmentId>, BTreeSet<AssignmentId>) = (ids(&before), ids(self.person(lmid)?));
        Ok(HoldingChanges { granted: has.difference(&had).count(), withdrawn: had.difference(&has).count(), ..changes })
    }
}

impl HoldingChanges {
    fn note(&mut self, role: Option<String>, outcome: Result) {
        self.refusals.extend(outcome.err().map(|refusal| (role.unwrap_or_default(), refusal)));
    }
}
