//! Converting between Rust values and SurrealDB's values.

use connection::ConnectionError;
use model::records::{Instant, Key, Kind};
use serde::Serialize;
use serde_json::Value as Json;
use surrealdb::types::{Object, RecordId, RecordIdKey, SurrealValue, Value};

use crate::StoreResult;

/// Fields that are stored as `datetime`, at the top of a row, in its `details` or in its `business_roles`.
const INSTANT_FIELDS: &[&str] = &[
    "at",
    "due_at",
    "seen_at",
    "authenticated_at",
    "may_link_until",
    "policy_accepted_at",
    "erasure_requested_at",
    "disabled_at",
    "leaving_recorded_at",
    "waiting_since",
    "reminded_at",
    "ended_at",
    "closed_at",
    "created_at",
    "granted_at",
    "valid_from",
    "valid_until",
];

/// Stores each row of the list `$rows` under its id.
///
/// Avoid `UPSERT` after other writes of a transaction. If its row exists, it rolls back to a save point, for which RocksDB
/// rebuilds the index of all those writes.
pub const STORE: &str =
    "FOR $row IN $rows { IF !(UPDATE $row.id CONTENT $row RETURN VALUE id) { INSERT $row RETURN NONE } };";

pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Object {
    let mut object = Object::new();
    for (name, value) in fields {
        object.insert(name, value);
    }
    object
}

pub fn list(items: impl IntoIterator<Item = impl SurrealValue>) -> Value {
    items.into_iter().map(SurrealValue::into_value).collect::<Vec<Value>>().into_value()
}

pub fn instant(instant: Instant) -> Value {
    instant.into_value()
}

pub fn link(table: &str, key: impl Into<RecordIdKey>) -> Value {
    Value::RecordId(RecordId::new(table, key))
}

pub fn link_to(key: &Key) -> Value {
    match key.id.parse::<i64>() {
        Ok(number) if key.kind != Kind::Unit => link(key.kind.name(), number),
        _ => link(key.kind.name(), key.id.clone()),
    }
}

/// Serialises a value for SurrealDB. `null` fields are left out, which is how SurrealDB represents absence.
pub fn plain(value: impl Serialize) -> Value {
    from_json(serde_json::to_value(value).unwrap_or_default())
}

fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::None,
        Json::Array(items) => list(items.into_iter().map(from_json)),
        Json::Object(fields) => {
            let mut object = Object::new();
            for (name, value) in fields.into_iter().filter(|(_, value)| !value.is_null()) {
                object.insert(name, from_json(value));
            }
            Value::Object(object)
        }
        scalar => scalar.into_value(),
    }
}

/// A struct as the content of a row.
pub fn content(value: impl Serialize) -> Object {
    let Value::Object(mut row) = plain(value) else { return Object::new() };
    type_instants(&mut row);
    if let Some(Value::Object(details)) = row.get_mut("details") {
        type_instants(details);
    }
    if let Some(Value::Array(grants)) = row.get_mut("business_roles") {
        for grant in grants.iter_mut() {
            if let Value::Object(grant) = grant {
                type_instants(grant);
            }
        }
    }
    row
}

pub fn row(table: &str, key: impl Into<RecordIdKey>, value: impl Serialize) -> Object {
    let mut row = content(value);
    row.insert("id", link(table, key));
    row
}

fn type_instants(object: &mut Object) {
    for field in INSTANT_FIELDS.iter().copied() {
        if let Some(Value::String(text)) = object.get(field)
            && let Ok(parsed) = text.parse()
        {
            object.insert(field, instant(parsed));
        }
    }
}

/// A stored value as JSON, with each link reduced to its key.
pub fn to_json(value: Value) -> Json {
    match value {
        Value::RecordId(RecordId { key: RecordIdKey::Number(number), .. }) => number.into(),
        Value::RecordId(RecordId { key: RecordIdKey::String(text), .. }) => text.into(),
        Value::RecordId(RecordId { key: RecordIdKey::Array(parts), .. }) | Value::Array(parts) => {
            parts.into_iter().map(to_json).collect()
        }
        Value::Object(fields) => fields.into_iter().map(|(name, value)| (name, to_json(value))).collect(),
        other => other.into_json_value(),
    }
}

pub fn items(list: Value) -> StoreResult<Vec<Value>> {
    let Value::Array(items) = list else {
        return Err(ConnectionError::Database("its answer is no list".to_owned()).into());
    };
    Ok(items.into_iter().collect())
}
