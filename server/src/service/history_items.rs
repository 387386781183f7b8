//! History entries as their reader gets them: with names in place of ids, and without what they may not know of.

use std::cell::RefCell;
use std::collections::BTreeSet;

use api::Link;
use api::assignments::Author;
use api::history::{HistoryItem, RefusedOperation};
use domain::history::{Action, FieldChange, Way};
use domain::model::*;
use domain::{Decision, Language, Permission, View};
use serde::Deserialize;
use serde_json::{Value, json};

use super::store::{Deletions, HistoryEntry};
use super::{Row, Service, present};

impl Service {
    pub(super) async fn history_items(&self, view: &View, entries: Vec<HistoryEntry>) -> Decision<Vec<HistoryItem>> {
        let word = |deleted: &Deletions| {
            let missing = RefCell::default();
            let item = |entry: &HistoryEntry| Namer { view, at: entry.at, deleted, missing: &missing }.item(entry);
            (entries.iter().filter_map(item).collect(), missing.into_inner())
        };
        let (items, missing) = word(&Deletions::new());
        if missing.is_empty() { Ok(items) } else { Ok(word(&self.node.store.names_of_deleted(&missing).await?).0) }
    }
}

struct Namer<'a> {
    view: &'a View,
    /// That of the entry.
    at: Instant,
    deleted: &'a Deletions,
    /// The objects that had to go by their ids.
    missing: &'a RefCell<BTreeSet<Key>>,
}

impl Namer<'_> {
    fn reads_all(&self) -> bool {
        self.view.allows(Permission::WholeHistory)
    }

    /// `None` if nothing of the entry is within the reader's scope.
    fn item(&self, entry: &HistoryEntry) -> Option<HistoryItem> {
        let is_gone = |key: &Key| self.view.is_successor(key, self.at);
        if entry.object.as_ref().is_some_and(is_gone) && !self.reads_all() {
            return None;
        }
        let link = |key: &Key| present::link(self.view, key.kind, &key.id).filter(|_| !is_gone(key));
        let role = entry.role.map(|role| Key::new(Kind::Role, role));
        if let Some(role) = &role {
            self.name(role)?;
        }
        // That a new or withdrawn assignment was switched on goes without saying.
        let is_told = |change: &&FieldChange| {
            entry.action == Action::Changed
                || change.field != "enabled"
                || [&change.before, &change.after].contains(&&json!(false))
        };
        let fields: Vec<FieldChange> =
            entry.fields.iter().filter(is_told).filter_map(|change| self.named(entry.role, change)).collect();
        if entry.action == Action::Changed && fields.is_empty() && !self.reads_all() {
            return None;
        }
        let object = role.as_ref().or(entry.object.as_ref());
        let refusal = entry.refusal.clone().map(|stored| RefusedOperation {
            operation: stored.operation,
            code: stored.code,
            reason: match self.view.language {
                // It was worded for someone else, and may name what only they could see.
                _ if !self.reads_all() => String::new(),
                Language::English => stored.reason,
                Language::German => stored.german_reason,
            },
        });
        let is_built_in = entry.role.and_then(BuiltIn::from_id).is_some();
        Some(HistoryItem {
            at: entry.at,
            author: if entry.way == Way::Job { Author::System } else { present::author(self.view, entry.actor) },
            way: entry.way,
            address: entry.address.map(|address| address.to_string()),
            action: entry.action,
            kind: entry.object.as_ref().map(|key| key.kind),
            label: object
                .filter(|_| entry.label.is_empty() || is_built_in)
                .and_then(|key| self.name(key))
                .unwrap_or_else(|| entry.label.clone()),
            object: object.and_then(link),
            person: entry
                .person
                .filter(|_| role.is_some() || entry.object.as_ref().is_some_and(|key| key.kind == Kind::Client))
                .and_then(|lmid| {
                    Some(Link {
                        kind: Kind::Person,
                        id: lmid.to_string(),
                        name: self.name(&Key::new(Kind::Person, lmid))?,
                    })
                }),
            fields,
            refusal,
        })
    }

    fn name(&self, key: &Key) -> Option<String> {
        let of_deleted = || {
            if let Some(lmid) =
                key.id.parse().ok().filter(|_| key.kind == Kind::Person).filter(|lmid| self.view.is_erased(*lmid))
            {
                return domain::translate!(self.view.language, "Erased person {lmid}", "Gelöschte Person {lmid}");
            }
            self.missing.borrow_mut().insert(key.clone());
            let mut later = self.deleted.iter().filter(|(deleted, at, _)| deleted == key && *at >= self.at);
            later.next().map_or(&key.id, |(.., name)| name).clone()
        };
        self.view
            .name_of(key)
            .filter(|_| !self.view.is_successor(key, self.at))
            .or_else(|| self.reads_all().then(of_deleted))
    }

    fn named(&self, role: Option<RoleId>, change: &FieldChange) -> Option<FieldChange> {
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

    /// One value of a field, or `None` for one that is hidden or only book-keeping.
    fn worded(&self, role: Option<RoleId>, field: &str, value: &Value) -> Option<Value> {
        let kind = match field {
            "units" | "parent" | "home" => Kind::Unit,
            "manager" | "author" | "decided_by" => Kind::Person,
            "tenant" => Kind::Tenant,
            "application" => Kind::Application,
            "catalogues" | "catalogue" => Kind::Catalogue,
            "source" => Kind::Source,
            "roles" | "kept" if value.is_object() => return self.member(&Member::deserialize(value).ok()?),
            "roles" | "self_service" | "on_request" => Kind::Role,
            "business_roles" => return self.hand_grant(&HandGrant::deserialize(value).ok()?),
            "origin" => return self.origin(Origin::deserialize(value).ok()?),
            "parameters" => return Some(definition(&ParameterDefinition::deserialize(value).ok()?).into()),
            "mapping" => {
                return Mapping::deserialize(value)
                    .ok()
                    .map(|Mapping { column, field }| format!("{column} = {field}").into());
            }
            "id" | "group" | "imported" | "person" | "role" | "created_at" | "granted_at" => return None,
            _ if field.starts_with("supply.") => return None,
            _ => match field.strip_prefix("parameters.").map(|name| self.view.parameter_kind(role?, name)) {
                None | Some(Some(None)) => return Some(value.clone()),
                Some(Some(Some(kind))) => kind,
                // Its definition is gone, and it may have named something.
                Some(None) => return self.reads_all().then(|| value.clone()),
            },
        };
        self.name(&Key::new(kind, value.as_str().map_or_else(|| value.to_string(), str::to_owned))).map(Value::from)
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

    fn hand_grant(&self, grant: &HandGrant) -> Option<Value> {
        let name = self.name(&Key::new(Kind::BusinessRole, grant.business_role))?;
        let [from, until] = [grant.valid_from, grant.valid_until]
            .map(|at| at.map_or("…".to_owned(), |at| at.format("%F %R UTC").to_string()));
        Some(if grant.validity() == Validity::default() { name } else { format!("{name} ({from} – {until})") }.into())
    }

    fn origin(&self, origin: Origin) -> Option<Value> {
        let key = match origin {
            Origin::Request(_) => {
                return Some(domain::translate!(self.view.language, "Role shop", "Rollen-Shop").into());
            }
            Origin::Person(lmid) => Key::new(Kind::Person, lmid),
            Origin::Source(id) => Key::new(Kind::Source, id),
            other => Key::new(Kind::BusinessRole, other.business_role()?),
        };
        self.name(&key).map(Value::from)
    }
}

/// Everything that defines a parameter, so that any change to it shows.
fn definition(definition: &ParameterDefinition) -> String {
    let flags = [("mandatory", definition.mandatory), ("multiple", definition.multiple)]
        .map(|(word, set)| if set { json!(word) } else { Value::Null });
    let parts = [
        json!(definition.value_type),
        json!(definition.entity_type),
        json!(definition.format_pattern),
        json!(definition.description),
    ];
    format!("{} ({})", definition.name, plain(&parts.into_iter().chain(flags).collect()))
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).filter(|item| !item.is_empty()).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

pub(super) const COLUMNS: &[&str] = &[
    "at",
    "actor",
    "actor_id",
    "way",
    "address",
    "action",
    "kind",
    "object",
    "object_id",
    "person",
    "person_id",
    "changes",
    "refusal",
];

pub(super) fn row(item: HistoryItem) -> Row {
    let (actor, actor_id) = match &item.author {
        Author::Person(Some(link)) | Author::Source(Some(link)) => (json!(link.name), json!(link.id)),
        Author::Erased(lmid) => (json!("erased"), json!(lmid)),
        other => (json!(other).get("kind").cloned().unwrap_or_default(), Value::Null),
    };
    let change =
        |change: &FieldChange| format!("{}: {} → {}", change.field, plain(&change.before), plain(&change.after));
    vec![
        json!(item.at),
        actor,
        actor_id,
        json!(item.way),
        json!(item.address),
        json!(item.action),
        json!(item.kind),
        json!(item.label),
        json!(item.object.map(|link| link.id)),
        json!(item.person.as_ref().map(|link| &link.name)),
        json!(item.person.as_ref().map(|link| &link.id)),
        json!(item.fields.iter().map(change).collect::<Vec<_>>().join("\n")),
        json!(item.refusal.map(|refusal| format!("{}: {} {}", refusal.operation, refusal.code, refusal.reason))),
    ]
}
