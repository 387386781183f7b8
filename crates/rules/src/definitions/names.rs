//! The names by which definitions refer to each other, and the fields that hold such references.

use std::collections::HashMap;

use model::definitions::{Definition, SECTIONS};
use model::records::contact::name_key;
use model::records::*;
use model::{Problem, Result};
use serde_json::Value;

use crate::Directory;

fn references(kind: Kind) -> Vec<(&'static str, Kind)> {
    let own: &[(&str, Kind)] = match kind {
        Kind::Role | Kind::Target => &[("application", Kind::Application)],
        Kind::BusinessRole => &[("roles.role", Kind::Role), ("sources", Kind::Source)],
        Kind::Catalogue => &[
            ("roles", Kind::Role),
            ("self_service", Kind::Role),
            ("on_request", Kind::Role),
            ("business_roles", Kind::BusinessRole),
        ],
        Kind::Tenant => &[("catalogue", Kind::Catalogue)],
        Kind::Client => {
            &[("tenant", Kind::Tenant), ("application", Kind::Application), ("realm_application", Kind::Application)]
        }
        _ => &[],
    };
    [
        own,
        &[("policy.owners", Kind::Person), ("policy.stages.people", Kind::Person), ("policy.stages.role", Kind::Role)],
    ]
    .concat()
}

/// The values at a dotted path, in every item of the lists on the way.
fn places<'a>(value: &'a mut Value, path: &str) -> Vec<&'a mut Value> {
    let (step, rest) = path.split_once('.').unwrap_or((path, ""));
    match value {
        Value::Array(items) => items.iter_mut().flat_map(|item| places(item, path)).collect(),
        Value::Null => Vec::new(),
        _ if path.is_empty() => vec![value],
        _ => value.get_mut(step).map(|inner| places(inner, rest)).unwrap_or_default(),
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// What a definition is called: a role `application:role`, an application by its technical name, and a unit by its ID.
pub fn name_in(kind: Kind, definition: &Definition) -> String {
    let field = |name: &str| definition.get(name).map(text).unwrap_or_default();
    match kind {
        Kind::Role => format!("{}:{}", field("application"), field("technical_name")),
        Kind::Application => field("technical_name"),
        Kind::Unit => field("id"),
        _ => field("name"),
    }
}

impl Directory {
    pub(super) fn definition_name(&self, record: &Record) -> Option<String> {
        match record {
            Record::Role(role) => {
                let application = self.applications.get(&role.details.application?)?;
                Some(format!("{}:{}", application.details.technical_name, role.details.technical_name))
            }
            Record::Application(it) => Some(it.details.technical_name.clone()),
            Record::Unit(it) => Some(it.id.to_string()),
            Record::Person(it) => Some(it.details.sign_in_name().to_owned()),
            Record::Source(it) => Some(it.details.name.clone()),
            Record::Tenant(it) => Some(it.details.name.clone()),
            Record::Catalogue(it) => Some(it.details.name.clone()),
            Record::Client(it) => Some(it.details.name.clone()),
            Record::BusinessRole(it) => Some(it.details.name.clone()).filter(|_| !it.deleting),
            Record::Target(it) => Some(it.details.name.clone()),
            Record::Webhook(_) | Record::RoleRequest(_) | Record::Assignment(_) | Record::Review(_) => None,
        }
    }

    /// The values of each member's parameters that name objects. The members have their roles as IDs.
    fn object_parameters<'a>(&self, definition: &'a mut Value) -> Vec<(&'a mut Value, Kind)> {
        let mut found = Vec::new();
        for member in places(definition, "roles") {
            let role =
                member.get("role").and_then(|id| self.roles.get(&serde_json::from_value::<RoleId>(id.clone()).ok()?));
            for (name, values) in member.get_mut("parameters").and_then(Value::as_object_mut).into_iter().flatten() {
                let kind =
                    role.and_then(|role| role.details.parameters.iter().find(|it| it.name == *name)?.entity_type);
                found.extend(places(values, "").into_iter().filter_map(|value| Some((value, kind?.kind()))));
            }
        }
        found
    }

    /// A reference to something that is gone, such as an erased owner, becomes `null`.
    pub(super) fn with_names(&self, kind: Kind, mut definition: Value) -> Value {
        let name = |place: &mut Value, kind: Kind| {
            *place =
                self.find(&Key::new(kind, text(place)), None).and_then(|record| self.definition_name(&record)).into();
        };
        self.object_parameters(&mut definition).into_iter().for_each(|(place, kind)| name(place, kind));
        for (path, kind) in references(kind) {
            places(&mut definition, path).into_iter().for_each(|place| name(place, kind));
        }
        definition
    }
}

/// Finds the records of a directory by the names that definitions use.
pub struct Names {
    directory: Directory,
    records: HashMap<(&'static str, String), Record>,
}

impl Names {
    pub fn of(directory: &Directory) -> Self {
        let all =
            SECTIONS.iter().flat_map(|(kind, _)| directory.records(*kind).map(move |record| (kind.name(), record)));
        let named =
            all.filter_map(|(kind, record)| Some(((kind, name_key(&directory.definition_name(&record)?)), record)));
        Self { records: named.collect(), directory: directory.clone() }
    }

    pub fn find(&self, kind: Kind, name: &str) -> Option<&Record> {
        self.records.get(&(kind.name(), name_key(name)))
    }

    pub fn with_ids(&self, kind: Kind, mut definition: Value) -> Result<Value> {
        let id = |place: &Value, kind: Kind| {
            let name = text(place);
            let found = match kind {
                Kind::Person => self.directory.account(&name).map(|lmid| lmid.to_string()),
                _ => self.find(kind, &name).map(|record| record.key().id),
            };
            found.ok_or(Problem::UndefinedName { name })
        };
        for (path, kind) in references(kind) {
            for place in places(&mut definition, path) {
                *place = id(place, kind).map_err(|problem| problem.at(path))?.parse::<u64>().unwrap_or_default().into();
            }
        }
        for (place, kind) in self.directory.object_parameters(&mut definition) {
            *place = id(place, kind)?.into();
        }
        Ok(definition)
    }
}
