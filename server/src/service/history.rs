use api::history::*;
use async_trait::async_trait;
use domain::history::{Action, FieldChange};
use domain::model::{Key, Kind};
use domain::{Decision, Permission, View};
use serde_json::Value;

use super::store::HistoryEntry;
use super::{Service, present};

const RECENT_LIMIT: usize = 8;
/// Read more than is shown, since some entries may be out of the reader's scope.
const READ_LIMIT: usize = 50;

#[async_trait]
impl History for Service {
    async fn recent(&self, key: Key) -> Decision<Vec<HistoryItem>> {
        let view = self.view().await?;
        view.may_read_history(&key)?;
        let entries = self.node.store.recent_changes(&key, READ_LIMIT).await?;
        Ok(entries.into_iter().filter_map(|entry| item(&view, entry)).take(RECENT_LIMIT).collect())
    }
}

/// `None` if nothing of the entry is within the reader's scope.
fn item(view: &View, entry: HistoryEntry) -> Option<HistoryItem> {
    if let Some(role) = entry.role.filter(|_| !view.allows(Permission::WholeHistory)) {
        view.name_of(&Key::new(Kind::Role, role))?;
    }
    let fields: Vec<FieldChange> = entry.fields.into_iter().filter_map(|change| named(view, change)).collect();
    (entry.action != Action::Changed || !fields.is_empty()).then_some(HistoryItem {
        at: entry.at,
        author: present::author(view, entry.actor),
        action: entry.action,
        kind: entry.object?.kind,
        label: entry.label,
        fields,
    })
}

/// A change with names in place of ids, and without what the reader may not know of.
fn named(view: &View, change: FieldChange) -> Option<FieldChange> {
    let whole = view.allows(Permission::WholeHistory);
    let kind = match change.field.as_str() {
        "units" | "parent" | "parameters.OUID" => Kind::Unit,
        "manager" | "person" => Kind::Person,
        "tenant" => Kind::Tenant,
        "application" => Kind::Application,
        "role" => Kind::Role,
        "source" => Kind::Source,
        field if field.starts_with("supply.") || ["id", "origin", "imported"].contains(&field) => return None,
        // Any parameter may name something, and its definition may be gone.
        field if field.starts_with("parameters.") && !whole => return None,
        _ => return Some(change),
    };
    let name = |id: &Value| {
        let id = id.as_str().map_or_else(|| id.to_string(), str::to_owned);
        view.name_of(&Key::new(kind, &id)).or(whole.then_some(id)).map(Value::from)
    };
    let names = |value: &Value| match value {
        Value::Null => Value::Null,
        Value::Array(ids) => {
            Some(ids.iter().filter_map(name).collect::<Vec<_>>()).filter(|names| !names.is_empty()).into()
        }
        id => name(id).unwrap_or_default(),
    };
    let (before, after) = (names(&change.before), names(&change.after));
    (before != after).then_some(FieldChange { field: change.field, before, after })
}
