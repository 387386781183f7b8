//! Reading whole tables page by page, and converting rows to and from a form that is independent of SurrealDB.

use std::collections::BTreeMap;

use connection::ConnectionError;
use model::records::Instant;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use surrealdb::types::{Object, RecordId, RecordIdKey, Value};

use crate::{Store, StoreResult, rows};

const PAGE: usize = 2000;
/// Each row of these tables stands for hundreds of entries or accounts.
pub(crate) const BLOCK_TABLES: [&str; 4] = ["account_intent", "history_chain", "history_index", "unchained"];
pub(crate) const BLOCKS_PER_PAGE: usize = 50;
pub(crate) const EDGE_TABLES: [&str; 4] = ["child_of", "offers", "member_of", "assignment"];
/// The tables that a backup omits. A restore creates the first three itself. A password must not outlive its day.
/// The others hold sign-ins, which may have ended since the backup and must not come back.
const LEFT_OUT: [&str; 8] =
    ["format", "lease", "sealing", "passkey_challenge", "passed_password", "sign_in_session", "sign_on", "voucher"];

/// A row as JSON.
/// Values of types that JSON lacks are listed outside `fields`, so no user's text can be mistaken for one.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PortableRow {
    pub table: String,
    pub id: Json,
    /// An edge's `in` and `out`, each as its table and id.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub links: BTreeMap<String, (String, Json)>,
    pub fields: Json,
    /// JSON pointers to the ids in `fields` that are record links, each with the table that it leads to.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub references: BTreeMap<String, String>,
    /// JSON pointers to the fields that are instants.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub instants: Vec<String>,
}

pub struct Pages<'a> {
    store: &'a Store,
    table: String,
    projection: &'static str,
    after: Option<Value>,
    is_done: bool,
}

impl Pages<'_> {
    pub(crate) async fn next(&mut self) -> StoreResult<Option<Vec<Value>>> {
        if self.is_done {
            return Ok(None);
        }
        let from = if self.after.is_some() { "type::record($name, $after>..)" } else { "type::table($name)" };
        let values = [("name", rows::plain(&self.table)), ("after", self.after.take().unwrap_or_default())];
        let limit = if BLOCK_TABLES.contains(&self.table.as_str()) { BLOCKS_PER_PAGE } else { PAGE };
        let statement = format!("SELECT {} FROM {from} LIMIT {limit}", self.projection);
        let page = rows::items(self.store.run(&statement, values).await?.pop().unwrap_or_default())?;
        self.is_done = page.len() < limit;
        if let Some(Value::Object(last)) = page.last() {
            self.after = last.get("id").map(|id| rows::plain(rows::to_json(id.clone())));
        }
        Ok(Some(page))
    }

    pub(crate) async fn next_portable(&mut self) -> StoreResult<Option<Vec<PortableRow>>> {
        let page = self.next().await?;
        Ok(page.map(|page| page.into_iter().map(|row| PortableRow::of(&self.table, row)).collect()))
    }
}

impl Store {
    /// Reads a table in id order. The projection must include `id`.
    pub(crate) fn pages(&self, table: &str, projection: &'static str) -> Pages<'_> {
        self.pages_after(table, projection, None)
    }

    /// `after` is the key of the last row that was read.
    pub(crate) fn pages_after(&self, table: &str, projection: &'static str, after: Option<Value>) -> Pages<'_> {
        Pages { store: self, table: table.to_owned(), projection, after, is_done: false }
    }

    /// The tables that a backup holds. Edge tables come last, after the records that they connect.
    pub(crate) async fn contents(&self) -> StoreResult<Vec<Pages<'_>>> {
        let mut tables = self.tables().await?;
        tables.retain(|table| !LEFT_OUT.contains(&table.as_str()));
        tables.sort_by_key(|table| (EDGE_TABLES.contains(&table.as_str()), table.clone()));
        Ok(tables.iter().map(|table| self.pages(table, "*")).collect())
    }
}

impl PortableRow {
    fn of(table: &str, row: Value) -> Self {
        let mut fields = if let Value::Object(fields) = row { fields } else { Object::new() };
        let id = rows::to_json(fields.remove("id").unwrap_or_default());
        let mut links = BTreeMap::new();
        for end in ["in", "out"] {
            if let Some(Value::RecordId(record)) = fields.remove(end) {
                links
                    .insert(end.to_owned(), (record.table.as_str().to_owned(), rows::to_json(Value::RecordId(record))));
            }
        }
        let (fields, mut types) = (Value::Object(fields), Types::default());
        types.find(&fields, "");
        let Types { references, instants } = types;
        Self { table: table.to_owned(), id, links, fields: rows::to_json(fields), references, instants }
    }

    pub(crate) fn into_stored(self) -> StoreResult<Object> {
        let wrong =
            |what: &str| ConnectionError::Database(format!("the row {} of {} has a wrong {what}", self.id, self.table));
        let link = |table: &str, id: &Json| {
            let key = match rows::plain(id) {
                Value::String(text) => RecordIdKey::String(text),
                Value::Array(parts) => RecordIdKey::Array(parts),
                _ => RecordIdKey::Number(id.as_i64().ok_or_else(|| wrong("id"))?),
            };
            StoreResult::Ok(rows::link(table, key))
        };
        let mut fields = rows::plain(&self.fields);
        for pointer in &self.instants {
            let instant = self.fields.pointer(pointer).and_then(|text| text.as_str()?.parse::<Instant>().ok());
            let (instant, place) = instant.zip(place_of(&mut fields, pointer)).ok_or_else(|| wrong("instant"))?;
            *place = rows::instant(instant);
        }
        for (pointer, table) in &self.references {
            let (id, place) =
                self.fields.pointer(pointer).zip(place_of(&mut fields, pointer)).ok_or_else(|| wrong("reference"))?;
            *place = link(table, id)?;
        }
        let Value::Object(mut row) = fields else { return Err(wrong("form").into()) };
        row.insert("id", link(&self.table, &self.id)?);
        for (name, (table, id)) in &self.links {
            row.insert(name.clone(), link(table, id)?);
        }
        Ok(row)
    }
}

/// Where a row has values of the types that JSON lacks.
#[derive(Default)]
struct Types {
    references: BTreeMap<String, String>,
    instants: Vec<String>,
}

impl Types {
    fn find(&mut self, value: &Value, pointer: &str) {
        match value {
            Value::Object(fields) => fields.iter().for_each(|(name, inner)| self.descend(pointer, name, inner)),
            Value::Array(items) => {
                items.iter().enumerate().for_each(|(index, inner)| self.descend(pointer, &index.to_string(), inner))
            }
            Value::Datetime(_) => self.instants.push(pointer.to_owned()),
            Value::RecordId(RecordId { table, .. }) => {
                drop(self.references.insert(pointer.to_owned(), table.as_str().to_owned()))
            }
            _ => {}
        }
    }

    fn descend(&mut self, pointer: &str, step: &str, inner: &Value) {
        if matches!(inner, Value::Datetime(_) | Value::RecordId(_) | Value::Object(_) | Value::Array(_)) {
            self.find(inner, &format!("{pointer}/{}", step.replace('~', "~0").replace('/', "~1")));
        }
    }
}

fn place_of<'a>(value: &'a mut Value, pointer: &str) -> Option<&'a mut Value> {
    pointer.split('/').skip(1).try_fold(value, |outer, step| match outer {
        Value::Object(fields) => fields.get_mut(step.replace("~1", "/").replace("~0", "~").as_str()),
        Value::Array(items) => items.get_mut(step.parse::<usize>().ok()?),
        _ => None,
    })
}
