//! Turning the values of changed fields into readable text, with names in place of ids.

use model::history::FieldChange;
use model::records::*;
use serde::Deserialize;
use serde_json::{Value, json};

use super::items::Namer;

impl Namer<'_> {
    pub(super) fn named(&self, role: Option<RoleId>, change: &FieldChange) -> Option<FieldChange> {
        let word = |value: &Value| self.worded(role, &change.field, value);
        let words = |value: &Value| match value {
            Value::Null => None,
            Value::Array(items) => Some(items.iter().filter_map(word).collect::<Vec<_>>())
                .filter(|words| !words.is_empty())
                .map(Value::from),
            single => word(single),
        };
        let [before, after] = [&change.before, &change.after].map(|value| words(value).unwrap_or_default());
        (before != after).then(|| FieldChange { field: change.field.clone(), before, after })
    }

    /// One value of a field as readable text. `None` if it is hidden from the reader or only for internal use.
    fn worded(&self, role: Option<RoleId>, field: &str, value: &Value) -> Option<Value> {
        let kind = match field {
            "units" | "parent" | "home" | "organizations" => Kind::Unit,
            "manager" | "author" | "decided_by" | "decided_for" | "changed_by" | "requested_by" | "started_by"
            | "ended_by" => Kind::Person,
            "people" | "reviewers" | "access_policy.owners" => Kind::Person,
            "applications" => Kind::Application,
            "targets" => Kind::Target,
            "access_policy.stages" => return Some(self.stage(&Stage::deserialize(value).ok()?).into()),
            "approvals" => return Some(self.approval(&StageApproval::deserialize(value).ok()?).into()),
            "deputy" => {
                let Deputy { person, first_day, last_day } = Deputy::deserialize(value).ok()?;
                return Some(format!("{} ({} – {})", self.someone(person?), first_day?, last_day?).into());
            }
            "exclusions" => return self.name(&Key::new(Kind::Role, value.get("role")?)).map(Value::from),
            "segregation_exceptions" => {
                let SegregationException { role, until, .. } = SegregationException::deserialize(value).ok()?;
                return Some(
                    format!("{} (… – {})", self.name(&Key::new(Kind::Role, role))?, until.format("%F %R UTC")).into(),
                );
            }
            "business_roles" if value.is_number() => Kind::BusinessRole,
            "policy_author" | "business_role" | "top_class" | "tally" => return None,
            "tenant" => Kind::Tenant,
            "application" | "realm_application" => Kind::Application,
            "catalogues" | "catalogue" => Kind::Catalogue,
            "source" | "sources" => Kind::Source,
            "other_sources" => return self.name(&Key::new(Kind::Source, value.get("source")?)).map(Value::from),
            "status_words" => {
                let StatusWord { word, meaning, .. } = StatusWord::deserialize(value).ok()?;
                return Some(format!("{word} = {}", plain(&json!(meaning))).into());
            }
            "roles" | "kept" if value.is_object() => return self.member(&Member::deserialize(value).ok()?),
            "roles" | "self_service" | "on_request" | "groups" => Kind::Role,
            "attributes" => {
                let MappedAttribute { attribute, template, unique, at_creation } =
                    Deserialize::deserialize(value).ok()?;
                let marks = [(unique, " (unique)"), (at_creation, " (at_creation)")]
                    .map(|(is_set, mark)| if is_set { mark } else { "" });
                return Some(format!("{attribute} = {template}{}", marks.concat()).into());
            }
            "business_roles" => return self.manual_grant(&ManualGrant::deserialize(value).ok()?),
            "origin" => return self.origin(Origin::deserialize(value).ok()?),
            "parameters" => return Some(definition(&ParameterDefinition::deserialize(value).ok()?).into()),
            "mapping" | "leaving_columns" => {
                return Mapping::deserialize(value)
                    .ok()
                    .map(|Mapping { column, field }| format!("{column} = {field}").into());
            }
            "role_check" => return value.get("cause").cloned(),
            "status_override" => return Some(value.clone()),
            "id" | "left_on" | "group" | "imported" | "person" | "role" | "created_at" | "granted_at" => return None,
            _ if field.starts_with("supply.") => return None,
            _ => match field.strip_prefix("parameters.").map(|name| self.view.parameter_kind(role?, name)) {
                None | Some(Some(None)) => return Some(value.clone()),
                Some(Some(Some(kind))) => kind,
                // The parameter is no longer defined, so its value could be the id of something out of scope.
                Some(None) => return self.reads_all().then(|| value.clone()),
            },
        };
        self.name(&Key::new(kind, value.as_str().map_or_else(|| value.to_string(), str::to_owned))).map(Value::from)
    }

    fn someone(&self, lmid: Lmid) -> String {
        let unknown =
            || model::translate!(self.view.language, "someone outside your scope", "jemand außerhalb Ihres Bereichs");
        self.name(&Key::new(Kind::Person, lmid)).unwrap_or_else(unknown)
    }

    fn stage(&self, stage: &Stage) -> String {
        let role = stage.role.and_then(|role| self.name(&Key::new(Kind::Role, role)));
        let named: Vec<String> = stage.people.iter().map(|lmid| self.someone(*lmid)).chain(role).collect();
        let deciders = stage.deciders.name(self.view.language);
        if named.is_empty() { deciders } else { format!("{deciders} ({})", named.join(", ")) }
    }

    fn approval(&self, given: &StageApproval) -> String {
        let (stage, by) =
            (given.stage.name(self.view.language), given.by.map(|by| self.someone(by)).unwrap_or_default());
        let words = match given.on_behalf_of.map(|principal| self.someone(principal)) {
            Some(principal) => {
                model::translate!(self.view.language, "{stage}: {by} for {principal}", "{stage}: {by} für {principal}")
            }
            None => format!("{stage}: {by}"),
        };
        if given.comment.is_empty() { words } else { format!("{words} ({})", given.comment) }
    }

    fn member(&self, member: &Member) -> Option<Value> {
        let mut words = self.name(&Key::new(Kind::Role, member.role))?;
        for (name, values) in &member.parameters {
            let field = parameter_field(name);
            let values: Vec<Value> =
                values.iter().filter_map(|value| self.worded(Some(member.role), &field, &json!(value))).collect();
            words += &format!(" ({name} {})", plain(&values.into()));
        }
        Some(words.into())
    }

    fn manual_grant(&self, grant: &ManualGrant) -> Option<Value> {
        let name = self.name(&Key::new(Kind::BusinessRole, grant.business_role))?;
        let [from, until] = [grant.valid_from, grant.valid_until]
            .map(|at| at.map_or("…".to_owned(), |at| at.format("%F %R UTC").to_string()));
        Some(if grant.validity() == Validity::default() { name } else { format!("{name} ({from} – {until})") }.into())
    }

    fn origin(&self, origin: Origin) -> Option<Value> {
        let key = match origin {
            Origin::Request(_) => {
                return Some(model::translate!(self.view.language, "Role shop", "Rollen-Shop").into());
            }
            Origin::Person(lmid) => Key::new(Kind::Person, lmid),
            Origin::Source(id) => Key::new(Kind::Source, id),
            other => Key::new(Kind::BusinessRole, other.business_role()?),
        };
        self.name(&key).map(Value::from)
    }
}

/// Describes every part of a parameter's definition, so that any change to it is visible.
fn definition(definition: &ParameterDefinition) -> String {
    let flags = [("mandatory", definition.mandatory), ("multiple", definition.multiple)]
        .map(|(word, business_role)| if business_role { json!(word) } else { Value::Null });
    let parts = [
        json!(definition.value_type),
        json!(definition.entity_type),
        json!(definition.format_pattern),
        json!(definition.description),
    ];
    format!("{} ({})", definition.name, plain(&parts.into_iter().chain(flags).collect()))
}

pub(super) fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).filter(|item| !item.is_empty()).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}
