//! The stored records, unchanged, for the entity browser. No scope applies here, and no record holds a secret.

use std::borrow::Cow;
use std::collections::BTreeMap;

use model::query::{Facts, Query};
use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};
use serde_json::Value;

use crate::View;
use crate::governance::{PersonFacts, Viewpoint};

/// A field of one record that points at another.
pub struct Edge {
    pub field: &'static str,
    /// The record at the other end.
    pub other: Record,
}

struct StoredFields(BTreeMap<String, Value>);

impl Facts for StoredFields {
    fn values(&self, attribute: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let named = self.0.iter().filter(|(name, _)| name.eq_ignore_ascii_case(attribute));
        named.flat_map(|(_, value)| leaves(value)).filter(|value| !value.is_empty()).map(Cow::Owned)
    }

    fn is_in_unit(&self, _: &UnitId) -> bool {
        false
    }

    fn has_role(&self, _: &str) -> bool {
        false
    }
}

fn leaves(value: &Value) -> Vec<String> {
    match value {
        Value::Null => Vec::new(),
        Value::String(text) => vec![text.clone()],
        Value::Array(items) => items.iter().flat_map(leaves).collect(),
        Value::Object(fields) => fields.values().flat_map(leaves).collect(),
        scalar => vec![scalar.to_string()],
    }
}

impl View {
    pub fn browse(&self, kind: Kind, terms: &Terms, query: Option<&Query>) -> Result<Vec<Record>> {
        self.require(Permission::EntityBrowser)?;
        let directory = &self.directory;
        let matches = |record: &Record, query: &Query| match record {
            Record::Person(person) => directory.people.get(person.lmid).is_some_and(|entry| {
                query.matches(&PersonFacts { directory, entry, at: self.now, viewpoint: Viewpoint::Search(None) })
            }),
            _ => query.matches(&StoredFields(record.stored_fields())),
        };
        let wanted = |record: &Record| {
            query.is_none_or(|query| matches(record, query))
                && terms.found_among([self.caption(record).as_str(), &record.key().id])
        };
        Ok(directory.records(kind).filter(wanted).collect())
    }

    pub fn stored(&self, key: &Key) -> Result<Record> {
        self.require(Permission::EntityBrowser)?;
        let found = match key.kind {
            // Assignments are indexed by their holder, and the key does not name the holder, so search them all.
            Kind::Assignment => self.directory.records(key.kind).find(|record| record.key() == *key),
            _ => self.directory.find(key, None),
        };
        found.ok_or_else(|| Problem::NotFound.into())
    }

    /// The name of a record that the entity browser has found.
    pub fn caption(&self, record: &Record) -> String {
        let label = self.directory.label(record);
        match (record, record.person().and_then(|lmid| self.directory.people.get(lmid))) {
            (Record::Assignment(_) | Record::RoleRequest(_), Some(holder)) => {
                format!("{} → {label}", holder.person.details.display_name())
            }
            _ => label,
        }
    }

    pub fn edges_from(&self, key: &Key) -> Result<Vec<Edge>> {
        let references = self.directory.references(&self.stored(key)?).into_iter();
        Ok(references
            .filter_map(|(field, key)| Some(Edge { field, other: self.directory.find(&key, None)? }))
            .collect())
    }

    pub fn edges_to(&self, key: &Key) -> Result<Vec<Edge>> {
        let key = self.stored(key)?.key();
        let mut edges = Vec::new();
        for record in Kind::ALL.iter().flat_map(|kind| self.directory.records(*kind)) {
            let pointing = self.directory.references(&record).into_iter().filter(|(_, named)| *named == key);
            edges.extend(pointing.map(|(field, _)| Edge { field, other: record.clone() }));
        }
        Ok(edges)
    }
}
