//! History entries as the rows of a CSV download.

use api::assignments::Author;
use api::history::HistoryItem;
use formats::spreadsheet::Row;
use model::history::FieldChange;
use serde_json::{Value, json};

use super::field_values::plain;

pub(crate) const COLUMNS: &[&str] = &[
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
    "reason",
];

pub(crate) fn row(item: HistoryItem) -> Row {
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
        json!(item.channel),
        json!(item.address),
        json!(item.action),
        json!(item.kind),
        json!(item.label),
        json!(item.object.map(|link| link.id)),
        json!(item.person.as_ref().map(|link| &link.name)),
        json!(item.person.as_ref().map(|link| &link.id)),
        json!(item.fields.iter().map(change).collect::<Vec<_>>().join("\n")),
        json!(item.refusal.map(|refusal| format!("{}: {} {}", refusal.operation, refusal.code, refusal.reason))),
        json!(item.reason),
    ]
}
