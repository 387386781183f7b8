//! Describing the directory's definitions.

use std::collections::BTreeSet;

use model::definitions::{Definition, Definitions, SECTIONS};
use model::records::contact::name_key;
use model::records::*;
use model::{Permission, Result};
use serde_json::{Value, json};

use super::names::name_in;
use crate::{Directory, View};

/// The lists whose order means nothing. They are stored in the order of their IDs, which differ between directories.
const SETS: [&str; 8] =
    ["roles", "self_service", "on_request", "business_roles", "organizations", "sources", "owners", "people"];

/// Removes what is empty, and sorts the sets.
fn tidy(value: &mut Value) {
    let is_filled = |value: &Value| ![Value::Null, json!([]), json!({})].contains(value);
    match value {
        Value::Array(items) => {
            items.iter_mut().for_each(tidy);
            items.retain(is_filled);
        }
        Value::Object(fields) => {
            for (name, inner) in fields.iter_mut() {
                tidy(inner);
                if let Some(items) = inner.as_array_mut().filter(|_| SETS.contains(&name.as_str())) {
                    items.sort_by_cached_key(Value::to_string);
                }
            }
            fields.retain(|_, inner| is_filled(inner));
        }
        _ => {}
    }
}

fn details_of(record: &Record) -> Definition {
    let tagged = json!(record);
    let details = tagged.as_object().and_then(|tagged| tagged.values().next()?.get("details")?.as_object());
    details.cloned().unwrap_or_default()
}

pub(super) fn policy_of(record: &Record) -> Option<&AccessPolicy> {
    match record {
        Record::Application(it) => Some(&it.access_policy),
        Record::Role(it) => Some(&it.access_policy),
        Record::BusinessRole(it) => Some(&it.access_policy),
        _ => None,
    }
}

impl Directory {
    /// Of a built-in object and of a source's groups, only a policy and a segregation filter are the administrators' to set.
    pub(super) fn is_predefined(&self, record: &Record) -> bool {
        match record {
            Record::Application(it) => {
                it.id == ApplicationId::BUILT_IN
                    || self.sources.values().any(|source| source.application == Some(it.id))
            }
            Record::Role(role) => role.built_in().is_some() || role.group.is_some(),
            _ => false,
        }
    }

    pub(super) fn units_with(&self, catalogue: CatalogueId) -> BTreeSet<UnitId> {
        self.tree.attachments().filter(|(id, _)| *id == catalogue).map(|(_, unit)| unit.id.clone()).collect()
    }

    pub(super) fn definition(&self, record: &Record) -> Definition {
        let kind = record.key().kind;
        let (mut fields, defaults) = (details_of(record), details_of(&kind.blank()));
        fields.retain(|name, value| defaults.get(name) != Some(value));
        if self.is_predefined(record) {
            fields.retain(|name, _| ["application", "technical_name", "segregation_filter"].contains(&name.as_str()));
        }
        fields.extend(policy_of(record).map(|policy| ("policy".to_owned(), json!(policy))));
        match record {
            Record::Catalogue(it) => drop(fields.insert("organizations".to_owned(), json!(self.units_with(it.id)))),
            Record::Client(it) => drop(fields.insert("client_id".to_owned(), json!(it.public_id))),
            _ => {}
        }
        let mut named = self.with_names(kind, fields.into());
        tidy(&mut named);
        if let Value::Object(fields) = named { fields } else { Definition::new() }
    }

    /// The units that these definitions name, alone or in a filter, with those above them. Parents come first.
    fn units_named_in(&self, definitions: &Definitions) -> Vec<Definition> {
        let text = json!(Vec::from_iter(definitions.values())).to_string();
        let named = text.split(['\'', '"', '\\']).filter_map(|word| self.tree.get(&word.into()));
        let lineages = named.flat_map(|unit| self.tree.lineage(&unit.id));
        let ids: BTreeSet<(usize, &UnitId)> =
            lineages.map(|unit| (self.tree.lineage(&unit.id).count(), &unit.id)).collect();
        let definition = |unit: &Unit| {
            let mut fields =
                json!({"id": unit.id, "name": unit.details.name, "level": unit.level, "parent": unit.parent});
            tidy(&mut fields);
            fields.as_object().cloned()
        };
        ids.into_iter().filter_map(|(_, id)| definition(self.tree.get(id)?)).collect()
    }
}

impl View {
    pub fn definitions(&self) -> Result<Definitions> {
        self.require(Permission::System)?;
        let (directory, mut definitions) = (&self.directory, Definitions::new());
        for (kind, _) in SECTIONS.into_iter().filter(|(kind, _)| ![Kind::Unit, Kind::Source].contains(kind)) {
            let described = |record: Record| {
                let definition = directory.definition_name(&record).map(|_| directory.definition(&record))?;
                let has_own_part = ["policy", "segregation_filter"].iter().any(|name| definition.contains_key(*name));
                (has_own_part || !directory.is_predefined(&record)).then_some(definition)
            };
            let mut all: Vec<Definition> = directory.records(kind).filter_map(described).collect();
            all.sort_by_cached_key(|definition| name_key(&name_in(kind, definition)));
            definitions.insert(kind, all);
        }
        let sets = definitions.get(&Kind::BusinessRole).into_iter().flatten();
        let sources: BTreeSet<&str> =
            sets.filter_map(|set| set.get("sources")?.as_array()).flatten().filter_map(Value::as_str).collect();
        let sources =
            sources.into_iter().map(|name| Definition::from_iter([("name".to_owned(), json!(name))])).collect();
        definitions.insert(Kind::Unit, directory.units_named_in(&definitions));
        definitions.insert(Kind::Source, sources);
        Ok(definitions)
    }
}
