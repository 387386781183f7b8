//! Who may sign in to a client, and which claims it gets about them. Issuing tokens, checking them and the preview all
//! use this file.

use std::collections::{BTreeMap, BTreeSet};

use model::records::*;
use model::{Permission, Principal, Problem, Result};
use serde_json::{Map, Value, json};

use crate::directory::Entry;
use crate::{Directory, View};

pub struct Claims<'a> {
    person: &'a Person,
    units: Vec<&'a Unit>,
    /// By technical name, with the parameters of each assignment.
    roles: BTreeMap<&'a str, BTreeSet<&'a Parameters>>,
    /// For a client that gets Keycloak's claims: its ID, and the realm's roles.
    realm: Option<(String, BTreeSet<&'a str>)>,
    /// The client's further claims, each with where its value comes from.
    named: Vec<(String, String)>,
    /// The first instant at which one of the roles, or the right to sign in, ends without anyone acting.
    pub valid_until: Option<Instant>,
}

impl Directory {
    /// For people. It refuses every machine.
    pub(crate) fn may_sign_in_to(&self, client: &Client, entry: &Entry, now: Instant) -> Result {
        Problem::CannotSignIn.unless(self.can_sign_in(entry, now))?;
        Problem::SecondFactorRequired.when(self.lacks_second_factor(entry, now))?;
        let tenant = client.details.tenant.and_then(|id| self.tenants.get(&id)).ok_or(Problem::NotFound)?;
        let of_units = || entry.person.units.iter().any(|unit| self.tree.tenant(unit) == Some(tenant.id));
        let belongs = || entry.person.details.tenant.map_or_else(of_units, |own| own == tenant.id);
        Problem::NotOfTenant.unless(tenant.details.admits_others || belongs())?;
        self.holds_required_role(client, entry, now)
    }

    fn holds_required_role(&self, client: &Client, entry: &Entry, now: Instant) -> Result {
        let holds =
            || self.in_force(entry, now).any(|(_, role)| role.details.application == client.details.application);
        Problem::NoRoleInApplication.when(client.details.requires_role && !holds())
    }
}

impl View {
    /// What the client gets when the actor signs in to it.
    pub fn own_claims(&self, client: &Client) -> Result<Claims<'_>> {
        let entry = self.own_account()?;
        self.may_sign_in_to(client, entry).map(|()| self.claims(client, entry))
    }

    /// The claims that the client would get, and whether the person could sign in to it. For someone other than the
    /// actor, roles and units outside the actor's scope are left out.
    pub fn previewed_claims(&self, client: ClientId, lmid: Lmid) -> Result<(Claims<'_>, Result)> {
        let (client, is_own) = (self.client(client)?, self.principal == Principal::Person(lmid));
        let entry = if is_own { self.own_account() } else { self.person(lmid) }?;
        let mut claims = self.claims(client, entry);
        if !is_own {
            let is_seen = |application: Option<ApplicationId>, name: &str| {
                let mut seen = self.assignments(entry).map(|(_, role, _)| &role.details);
                seen.any(|role| role.application == application && role.technical_name == name)
            };
            claims.roles.retain(|name, _| is_seen(client.details.application, name));
            if let Some((_, roles)) = &mut claims.realm {
                roles.retain(|name| is_seen(client.details.realm_application, name));
            }
            claims.units.retain(|unit| self.sees_unit(&unit.id));
        }
        Ok((claims, self.may_sign_in_to(client, entry)))
    }

    /// What the client gets when it signs in as its machine. The client has proven its secret, so there is no actor.
    pub fn machine_claims(&self, client: &Client) -> Result<Claims<'_>> {
        let entry = self.directory.people.machine_of(client.id).ok_or(Problem::NotFound)?;
        self.may_sign_in_to(client, entry).map(|()| self.claims(client, entry))
    }

    /// The clients that the actor can open from MyProfile.
    pub fn own_applications(&self) -> Result<Vec<&Client>> {
        let (entry, all) = (self.own()?, self.directory.clients.values().map(|client| &**client));
        Ok(all.filter(|it| !it.details.home_url.is_empty() && self.may_sign_in_to(it, entry).is_ok()).collect())
    }

    /// The clients that want to be told when a sign-in ends.
    pub fn clients_with_back_channel(&self) -> Result<Vec<&Client>> {
        self.require(Permission::System)?;
        let all = self.directory.clients.values().map(|client| &**client);
        Ok(all.filter(|client| !client.details.backchannel_logout_uri.is_empty()).collect())
    }

    pub fn is_admitted(&self, client: &Client, lmid: Lmid) -> bool {
        self.person(lmid).is_ok_and(|entry| self.may_sign_in_to(client, entry).is_ok())
    }

    pub(crate) fn may_sign_in_to(&self, client: &Client, entry: &Entry) -> Result {
        if entry.person.machine_of != Some(client.id) {
            return self.directory.may_sign_in_to(client, entry, self.now);
        }
        Problem::CannotSignIn.unless(self.directory.has_access(entry, self.now))?;
        self.directory.holds_required_role(client, entry, self.now)
    }

    fn claims<'a>(&'a self, client: &Client, entry: &'a Entry) -> Claims<'a> {
        let (directory, applications) =
            (&self.directory, [client.details.application, client.details.realm_application]);
        let [roles, realm_roles] = applications.map(|application| self.roles_at(application, entry, self.now));
        // Any start or end date can end a role: the role's own, or that of the tag role whose class it needs.
        let bounds =
            entry.assignments.iter().flat_map(|held| [held.details.valid_from, held.details.valid_until]).flatten();
        let bounds = bounds.chain(entry.person.turning_days().map(|day| directory.start_of(day)));
        let bounds = bounds.chain(directory.partner_dates(&entry.person));
        let loses_something = |at: &Instant| {
            let [later, later_in_realm] = applications.map(|application| self.roles_at(application, entry, *at));
            !directory.has_access(entry, *at)
                || realm_roles.keys().any(|name| !later_in_realm.contains_key(name))
                || roles.iter().any(|(name, held)| later.get(name).is_none_or(|later| !held.is_subset(later)))
        };
        Claims {
            person: &entry.person,
            units: entry.person.units.iter().filter_map(|id| directory.tree.get(id)).map(|unit| &**unit).collect(),
            valid_until: bounds.filter(|bound| *bound > self.now).filter(loses_something).min(),
            realm: client
                .details
                .realm_application
                .map(|_| (client.public_id.clone(), realm_roles.into_keys().collect())),
            roles,
            named: client.details.named_claims().map(|(name, from)| (name.to_owned(), from.to_owned())).collect(),
        }
    }

    fn roles_at<'a>(
        &'a self,
        application: Option<ApplicationId>,
        entry: &'a Entry,
        at: Instant,
    ) -> BTreeMap<&'a str, BTreeSet<&'a Parameters>> {
        let mut roles: BTreeMap<&str, BTreeSet<&Parameters>> = BTreeMap::new();
        for (held, role) in application.iter().flat_map(|_| self.directory.in_force(entry, at)) {
            if role.details.application == application {
                roles.entry(&role.details.technical_name).or_default().insert(&held.details.parameters);
            }
        }
        roles
    }
}

impl Claims<'_> {
    /// The claims for a token. A standard claim is included only if a scope asks for it and it has a value.
    pub fn for_scopes(&self, scopes: &[&str]) -> Map<String, Value> {
        let details = &self.person.details;
        let has_name = !details.first_name.is_empty() || !details.last_name.is_empty();
        let by_scope = [
            ("profile", "name", json!(has_name.then(|| details.display_name()))),
            ("profile", "given_name", json!(details.first_name)),
            ("profile", "family_name", json!(details.last_name)),
            ("profile", "preferred_username", json!(details.sign_in_names().next().map(|(_, name)| name))),
            ("profile", "birthdate", json!(details.birth_date)),
            ("profile", "gender", json!(details.gender)),
            ("profile", "locale", json!(details.language)),
            ("email", "email", json!(details.email)),
            ("email", "email_verified", json!((!details.email.is_empty()).then_some(true))),
            (
                "phone",
                "phone_number",
                json!(if details.mobile.is_empty() { &details.telephone } else { &details.mobile }),
            ),
        ];
        let standard =
            by_scope.into_iter().filter(|(scope, _, value)| scopes.contains(scope) && !value.is_null() && value != "");
        let with_values = self.roles.iter().filter(|(_, held)| held.iter().any(|parameters| !parameters.is_empty()));
        let always = [
            ("sub", json!(self.person.uuid)),
            ("units", self.units.iter().map(|unit| json!({"id": unit.id, "name": unit.details.name})).collect()),
            ("roles", self.roles.keys().copied().collect()),
            // Many applications look for roles only under this name.
            ("groups", self.roles.keys().copied().collect()),
            ("role_parameters", with_values.map(|(name, held)| (*name, json!(held))).collect()),
        ];
        let of_keycloak = self.realm.iter().flat_map(|(client, realm_roles)| {
            let own: Vec<&str> = self.roles.keys().copied().collect();
            [("realm_access", json!({"roles": realm_roles})), ("resource_access", json!({client: {"roles": own}}))]
        });
        let all = standard.map(|(_, name, value)| (name, value)).chain(always).chain(of_keycloak);
        let usual: Map<String, Value> = all.map(|(name, value)| (name.to_owned(), value)).collect();
        let mut claims = usual.clone();
        for (name, from) in &self.named {
            let value = match from.strip_prefix("extensions.") {
                Some(extension) => details
                    .extensions
                    .iter()
                    .find(|(own, _)| own.eq_ignore_ascii_case(extension))
                    .map(|(_, value)| json!(value)),
                None if from == "lmid" => Some(json!(self.person.lmid.to_string())),
                None => usual.get(from).cloned(),
            };
            // Without a value it is left out, even where Rolebook has a claim of that name.
            match value {
                Some(value) => claims.insert(name.clone(), value),
                None => claims.remove(name),
            };
        }
        claims
    }
}
