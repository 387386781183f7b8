//! The fields in which one record points at another. They are stored as record links.
//!
//! Memberships, the tree, attached catalogues and assignments are edges instead: see `records`.

use model::records::{Key, Kind};
use surrealdb::types::{Object, Value};

use crate::rows;

pub(crate) struct LinkField {
    /// Field names separated by dots. If a field on the path is a list, the path applies to each item.
    pub path: &'static str,
    target: Target,
    /// If false, the link may outlive its target, as does the link to the person who made a grant.
    pub must_exist: bool,
}

enum Target {
    Kind(Kind),
    /// The field is an `Origin` or a `DirectRole`, whose `kind` says what its `id` points at.
    Origin,
}

pub(crate) fn fields_of(kind: Kind) -> Vec<LinkField> {
    let required = |path: &'static str, kind: Kind| LinkField { path, target: Target::Kind(kind), must_exist: true };
    let loose = |path: &'static str, kind: Kind| LinkField { must_exist: false, ..required(path, kind) };
    let origin = |path: &'static str| LinkField { path, target: Target::Origin, must_exist: false };
    let of_policy = [
        loose("access_policy.owners", Kind::Person),
        loose("access_policy.stages.people", Kind::Person),
        loose("access_policy.stages.role", Kind::Role),
        loose("policy_author.person", Kind::Person),
    ];
    let has_policy = matches!(kind, Kind::Application | Kind::Role | Kind::BusinessRole);
    let mut fields = match kind {
        Kind::Application | Kind::Webhook => Vec::new(),
        Kind::Target => vec![required("details.application", Kind::Application)],
        Kind::Tenant => vec![required("details.catalogue", Kind::Catalogue)],
        Kind::Source => vec![required("application", Kind::Application), required("details.home", Kind::Unit)],
        Kind::Client => vec![
            required("details.tenant", Kind::Tenant),
            required("details.application", Kind::Application),
            required("details.realm_application", Kind::Application),
        ],
        Kind::Role => {
            vec![required("details.application", Kind::Application), loose("group.member_groups", Kind::Role)]
        }
        Kind::BusinessRole => {
            vec![
                required("details.roles.role", Kind::Role),
                required("details.organizations", Kind::Unit),
                required("details.sources", Kind::Source),
                loose("kept.role", Kind::Role),
                loose("author", Kind::Person),
            ]
        }
        Kind::Catalogue => vec![
            required("details.roles", Kind::Role),
            required("details.self_service", Kind::Role),
            required("details.on_request", Kind::Role),
            required("details.business_roles", Kind::BusinessRole),
        ],
        Kind::Unit => vec![
            required("details.manager", Kind::Person),
            required("details.tenant", Kind::Tenant),
            required("imported.source", Kind::Source),
            loose("manager_chosen_by", Kind::Person),
        ],
        Kind::Person => vec![
            required("source", Kind::Source),
            required("machine_of", Kind::Client),
            required("details.tenant", Kind::Tenant),
            required("business_roles.business_role", Kind::BusinessRole),
            origin("business_roles.granted_by"),
            loose("supply.units", Kind::Unit),
            required("details.manager", Kind::Person),
            origin("role_check.roles"),
            origin("role_check.switched_off"),
            required("other_sources.source", Kind::Source),
            loose("other_sources.link.units", Kind::Unit),
            loose("manager_chosen_by", Kind::Person),
            loose("reports_passed_on_by", Kind::Person),
            loose("deputy.person", Kind::Person),
            loose("exclusions.assignment", Kind::Assignment),
            loose("exclusions.role", Kind::Role),
            required("exclusions.review", Kind::Review),
            origin("exclusions.origin"),
            loose("segregation_exceptions.assignment", Kind::Assignment),
            loose("segregation_exceptions.role", Kind::Role),
            loose("segregation_exceptions.approved_by", Kind::Person),
        ],
        Kind::RoleRequest => vec![
            required("person", Kind::Person),
            required("role", Kind::Role),
            required("business_role", Kind::BusinessRole),
            loose("requested_by", Kind::Person),
            loose("approvals.by", Kind::Person),
            loose("approvals.on_behalf_of", Kind::Person),
            loose("decided_by", Kind::Person),
            loose("decided_for", Kind::Person),
            loose("changed_by", Kind::Person),
        ],
        Kind::Review => vec![
            loose("details.people", Kind::Person),
            loose("details.units", Kind::Unit),
            loose("details.applications", Kind::Application),
            loose("details.roles", Kind::Role),
            loose("details.targets", Kind::Target),
            loose("details.reviewers", Kind::Person),
            loose("started_by", Kind::Person),
            loose("ended_by", Kind::Person),
        ],
        Kind::Assignment => vec![origin("origin")],
    };
    fields.extend(of_policy.into_iter().filter(|_| has_policy));
    fields
}

/// Replaces each plain id in a row with a record link.
pub(crate) fn make_links(kind: Kind, row: &mut Object) {
    for field in fields_of(kind) {
        field.visit(row, &mut |target, value| *value = rows::link_to(&key_in(target, value)));
    }
}

/// The key of the record that a plain id or a record link refers to.
pub(crate) fn key_in(target: Kind, value: &Value) -> Key {
    match rows::to_json(value.clone()) {
        serde_json::Value::String(id) => Key { kind: target, id },
        number => Key::new(target, number),
    }
}

impl LinkField {
    /// Calls `each` for every value that the row has in this field, with the kind of record that it points at.
    pub fn visit(&self, row: &mut Object, each: &mut dyn FnMut(Kind, &mut Value)) {
        self.visit_field(row, self.path, each);
    }

    fn visit_field(&self, object: &mut Object, path: &str, each: &mut dyn FnMut(Kind, &mut Value)) {
        let (name, rest) = path.split_once('.').unwrap_or((path, ""));
        if let Some(value) = object.get_mut(name) {
            self.visit_value(value, rest, each);
        }
    }

    fn visit_value(&self, value: &mut Value, rest: &str, each: &mut dyn FnMut(Kind, &mut Value)) {
        match (value, &self.target) {
            (Value::Array(items), _) => items.iter_mut().for_each(|item| self.visit_value(item, rest, each)),
            (Value::Object(object), _) if !rest.is_empty() => self.visit_field(object, rest, each),
            (Value::Object(origin), Target::Origin) => {
                if let Some((target, id)) = target_of_origin(origin).zip(origin.get_mut("id")) {
                    each(target, id);
                }
            }
            (Value::None, _) | (_, Target::Origin) => {}
            (id, Target::Kind(target)) => each(*target, id),
        }
    }
}

fn target_of_origin(origin: &Object) -> Option<Kind> {
    let Some(Value::String(kind)) = origin.get("kind") else { return None };
    match kind.as_str() {
        "person" => Some(Kind::Person),
        "source" => Some(Kind::Source),
        "business_role" | "rule" => Some(Kind::BusinessRole),
        "request" => Some(Kind::RoleRequest),
        "assignment" => Some(Kind::Assignment),
        _ => None,
    }
}
