//! A realm's roles and those of its clients, and all that a composite role contains.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use model::check::{DESCRIPTION_LIMIT, NAME_LIMIT};
use model::realm_records::{Realm, RealmApplication, RealmRole, RoleSet};
use model::records::contact::name_key;
use model::search::fold;
use serde_json::Value;
use serde_json::value::RawValue;

use super::DEFINITION_LIMIT;
use super::json::{self, Fields, Part, as_list, texts};
use crate::import::Feed;
use crate::import::messages::{self, Message};

const BUILT_IN_CLIENTS: [&str; 7] = [
    "account",
    "account-console",
    "admin-cli",
    "admin-permissions",
    "broker",
    "realm-management",
    "security-admin-console",
];
/// How many times one role may be found within another, over the whole realm.
const STEP_LIMIT: usize = 5_000_000;

/// A role's client, which is empty for the realm's own roles, and its name.
pub type Name = (String, String);

/// What some roles come to, with all that they contain.
#[derive(Clone, Default)]
pub struct Contents {
    pub roles: BTreeSet<usize>,
    pub administers: bool,
}

/// What holding a role or being in a group gives.
#[derive(Clone, Copy, Default)]
pub struct Grant {
    pub role: Option<usize>,
    pub role_set: Option<usize>,
    pub administers: bool,
}

pub struct Roles {
    realm: Realm,
    /// By client ID.
    applications: HashMap<String, usize>,
    positions: HashMap<Name, usize>,
    composites: HashMap<Name, (usize, Vec<Name>)>,
    grants: HashMap<Name, Grant>,
    /// Rolebook's names are unique without regard to case, and Keycloak's are not. Each is kept with what it names.
    taken: HashSet<(Namespace, String)>,
    steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Applications,
    RoleSets,
    RolesOf(usize),
}

fn fits(letter: char) -> bool {
    model::check::fits_technical_name(letter, model::records::RoleDetails::NAME_SIGNS)
}

/// The roles that a user, a group or a composite names, by the names of its two fields.
pub fn names_in(holder: &Value, realm_field: &str, client_fields: [&str; 2]) -> Vec<Name> {
    let own = texts(holder.list(realm_field)).map(|name| (String::new(), name.to_owned()));
    let of_clients = client_fields.into_iter().flat_map(|field| holder.entries(field)).filter(|(id, _)| !id.is_empty());
    own.chain(of_clients.flat_map(|(id, names)| texts(as_list(names)).map(move |name| (id.clone(), name.to_owned()))))
        .collect()
}

impl Roles {
    pub fn new(realm: &str) -> Self {
        let mut roles = Self {
            realm: Realm { name: realm.to_owned(), ..Realm::default() },
            applications: HashMap::new(),
            positions: HashMap::new(),
            composites: HashMap::new(),
            grants: HashMap::new(),
            taken: HashSet::new(),
            steps: 0,
        };
        roles.application("", 0);
        roles
    }

    pub fn into_realm(self) -> Realm {
        self.realm
    }

    pub fn is_built_in_client(&self, id: &str) -> bool {
        BUILT_IN_CLIENTS.contains(&id) || (self.realm.name == "master" && id.ends_with("-realm"))
    }

    fn administers(&self, (client, name): &Name) -> bool {
        let of_master =
            client.ends_with("-realm") || (client.is_empty() && ["admin", "create-realm"].contains(&&**name));
        client == "realm-management" || (self.realm.name == "master" && of_master)
    }

    fn is_built_in(&self, role @ (client, name): &Name) -> bool {
        let is_default = || name.eq_ignore_ascii_case(&format!("default-roles-{}", self.realm.name));
        self.administers(role)
            || match client.as_str() {
                "" => ["offline_access", "uma_authorization"].contains(&name.as_str()) || is_default(),
                client => self.is_built_in_client(client) || name == "uma_protection",
            }
    }

    fn free_name(&mut self, namespace: Namespace, wanted: &str) -> String {
        // Leave room for the number.
        let wanted: String = wanted.chars().take(NAME_LIMIT - 8).collect();
        let names = [wanted.clone()].into_iter().chain((2..).map(|number: usize| format!("{wanted}_{number}")));
        let mut names = names.inspect(|_| self.steps += 1);
        names.find(|name| self.taken.insert((namespace, name_key(name)))).unwrap_or_default()
    }

    fn application(&mut self, client: &str, line: usize) -> usize {
        if let Some(position) = self.applications.get(client) {
            return *position;
        }
        let wanted = if client.is_empty() { format!("{} realm", self.realm.name) } else { client.to_owned() };
        let name = self.free_name(Namespace::Applications, &wanted);
        self.applications.insert(client.to_owned(), self.realm.applications.len());
        self.realm.applications.push(RealmApplication { line, name, client: None });
        self.realm.applications.len() - 1
    }

    pub fn application_of(&mut self, client: &str, line: usize) -> Option<&mut RealmApplication> {
        let position = self.application(client, line);
        self.realm.applications.get_mut(position)
    }

    /// Adds a role that is new, as Keycloak does for one that only a user names.
    fn position(&mut self, role: &Name, description: &str, feed: &mut Feed) -> Result<Option<usize>, Message> {
        if self.is_built_in(role) || self.positions.contains_key(role) {
            return Ok(self.positions.get(role).copied());
        }
        if self.realm.roles.len() >= DEFINITION_LIMIT || self.steps > STEP_LIMIT {
            return Err(messages::realm_too_large());
        }
        let ((client, name), line) = (role, feed.line.unwrap_or(0));
        let application = self.application(client, line);
        let wanted = if name.chars().all(fits) { name.clone() } else { fold(name).replace(|it| !fits(it), "_") };
        let technical_name = self.free_name(Namespace::RolesOf(application), &wanted);
        let name: String = name.chars().take(NAME_LIMIT).collect();
        if technical_name != name {
            feed.note(messages::renamed_role(&name, &technical_name));
        }
        // A description such as ${role_user} is a key for Keycloak's translations.
        let description = Some(description).filter(|text| !text.starts_with("${")).unwrap_or_default();
        let description = description.replace(char::is_control, " ").chars().take(DESCRIPTION_LIMIT).collect();
        self.positions.insert(role.clone(), self.realm.roles.len());
        self.realm.roles.push(RealmRole { line, application, name, technical_name, description });
        Ok(Some(self.realm.roles.len() - 1))
    }

    pub fn read(&mut self, realm: &Part<'_>, feed: &mut Feed) -> Result<(), Message> {
        type Fields<'a> = BTreeMap<String, &'a RawValue>;
        fn fields(raw: Option<&RawValue>) -> Result<Fields<'_>, Message> {
            let parsed = raw.map_or(Ok(None), |raw| serde_json::from_str::<Option<Fields<'_>>>(raw.get()));
            parsed.map(Option::unwrap_or_default).map_err(|_| messages::wrong_shape("roles"))
        }
        let all = fields(realm.raw("roles"))?;
        let mut lists: Vec<(String, &RawValue)> =
            all.get("realm").map(|list| (String::new(), *list)).into_iter().collect();
        lists.extend(fields(all.get("client").or(all.get("application")).copied())?);
        // Counting lines is quick only from front to back.
        lists.sort_by_key(|(_, list)| list.get().as_ptr());
        let mut defined = Vec::new();
        for (client, list) in lists {
            for raw in json::items(list, "roles", DEFINITION_LIMIT)? {
                let line = realm.line_of(raw);
                match json::object(raw).filter(|role| !role.text("name").is_empty()) {
                    Some(role) if defined.len() < 2 * DEFINITION_LIMIT => {
                        defined.push(((client.clone(), role.text("name").to_owned()), line, role))
                    }
                    Some(_) => return Err(messages::realm_too_large()),
                    None => feed.reject(line, messages::wrong_shape("roles")),
                }
            }
        }
        // Keycloak writes roles in no fixed order, and the numbers that make names unique must not change with it.
        // Names that fit come first, so that no rewritten name takes the place of a real one.
        defined.sort_by_cached_key(|(name, ..)| (!name.1.chars().all(fits), name.clone()));
        for (name, line, role) in &defined {
            feed.line = Some(*line);
            self.position(name, role.text("description"), feed)?;
            let inner = role.get("composites").map(|all| names_in(all, "realm", ["client", "application"]));
            self.composites.extend(inner.filter(|inner| !inner.is_empty()).map(|inner| (name.clone(), (*line, inner))));
        }
        for (name, line, _) in &defined {
            feed.line = Some(*line);
            self.grant_of(name, feed)?;
        }
        feed.line = None;
        if defined.iter().any(|(name, ..)| self.is_built_in(name)) {
            feed.note(messages::left_out_built_ins());
        }
        Ok(())
    }

    /// Composite roles can contain each other in a circle.
    pub fn contents(&mut self, names: Vec<Name>, outer: Contents, feed: &mut Feed) -> Result<Contents, Message> {
        self.steps += outer.roles.len();
        let (mut contents, mut waiting, mut seen) = (outer, names, HashSet::new());
        while let Some(name) = waiting.pop().filter(|_| self.steps <= STEP_LIMIT) {
            self.steps += 1;
            if seen.insert(name.clone()) {
                contents.roles.extend(self.position(&name, "", feed)?);
                contents.administers |= self.administers(&name);
                waiting.extend(self.composites.get(&name).into_iter().flat_map(|(_, inner)| inner).cloned());
            }
        }
        if self.steps > STEP_LIMIT { Err(messages::realm_too_large()) } else { Ok(contents) }
    }

    pub fn grant_of(&mut self, role @ (client, name): &Name, feed: &mut Feed) -> Result<Grant, Message> {
        if let Some(grant) = self.grants.get(role) {
            return Ok(*grant);
        }
        let (contents, own) = (self.contents(vec![role.clone()], Contents::default(), feed)?, self.positions.get(role));
        let grant = match own.copied().filter(|_| contents.roles.len() == 1) {
            Some(own) => Grant { role: Some(own), role_set: None, administers: contents.administers },
            None => {
                let owner = if client.is_empty() { &self.realm.name } else { client };
                self.add_set(&format!("{name} ({owner})"), feed.line.unwrap_or(0), &contents)
            }
        };
        self.grants.insert(role.clone(), grant);
        Ok(grant)
    }

    pub fn add_group_set(&mut self, path: &str, line: usize, contents: &Contents) -> Grant {
        self.add_set(&format!("{path} ({} group)", self.realm.name), line, contents)
    }

    fn add_set(&mut self, name: &str, line: usize, contents: &Contents) -> Grant {
        let role_set = (!contents.roles.is_empty()).then(|| {
            let name = self.free_name(Namespace::RoleSets, name);
            self.realm.role_sets.push(RoleSet { line, name, roles: contents.roles.clone() });
            self.realm.role_sets.len() - 1
        });
        Grant { role: None, role_set, administers: contents.administers }
    }
}
