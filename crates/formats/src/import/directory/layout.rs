//! Which attribute fills which field, once the corrections are applied.

use std::collections::{BTreeMap, BTreeSet};

use api::imports::{ColumnView, Format, Layout};
use model::records::{COLUMN_COUNT_LIMIT, Destination};

use super::attributes::{FIELDS, KEYS, is_binary, is_operational};
use super::ldif::Entry;
use crate::import::messages::{self, Message};
use crate::import::{Corrections, ReadContext, SAMPLE_COUNT, fields, sensitive};

pub struct Attributes {
    names: Vec<String>,
    pub key: Option<String>,
    pub mapped: BTreeMap<String, Destination>,
    /// The attributes to try for each field.
    candidates: BTreeMap<Destination, Vec<String>>,
}

impl Attributes {
    pub fn of<'a>(people: impl Iterator<Item = &'a Entry>, corrections: &Corrections<'_>) -> Result<Self, Message> {
        let names: BTreeSet<&String> = people.flat_map(|entry| &entry.attributes).map(|(name, _)| name).collect();
        let names: Vec<String> = names.into_iter().cloned().collect();
        let corrected = corrections.applied_to(&names)?;
        let mapped: BTreeMap<String, Destination> =
            names.iter().cloned().zip(corrected.targets).filter_map(|(name, target)| Some((name, target?))).collect();
        let is_possible = |target: &&Destination| {
            matches!(target, Destination::Ignore | Destination::Extension(_))
                || FIELDS.iter().any(|(field, _)| field == *target)
        };
        if let Some(target) = mapped.values().find(|target| !is_possible(target)) {
            return Err(messages::only_for_tables(&target.to_string()));
        }
        let candidates = FIELDS.into_iter().map(|(field, usual)| {
            let chosen = mapped.iter().find(|(_, target)| **target == field).map(|(name, _)| vec![name.clone()]);
            (
                field,
                chosen.unwrap_or_else(|| {
                    usual.iter().filter(|name| !mapped.contains_key(**name)).map(|name| (*name).to_owned()).collect()
                }),
            )
        });
        Ok(Self {
            key: corrected.key.and_then(|position| names.get(position).cloned()),
            candidates: candidates.collect(),
            names,
            mapped,
        })
    }

    pub fn candidates_for(&self, field: &Destination) -> &[String] {
        self.candidates.get(field).map_or(&[], Vec::as_slice)
    }

    pub fn is_secret(&self, name: &str) -> bool {
        self.mapped.get(name).map_or_else(|| sensitive::is_suspect(name), |target| *target == Destination::Password)
            || sensitive::is_secret(name)
    }

    pub fn layout<'a>(&self, people: impl Iterator<Item = &'a Entry>, reading: &ReadContext<'_>) -> Layout {
        let first: Vec<&Entry> = people.take(100).collect();
        let first_present = |candidates: &[String]| candidates.iter().find(|name| self.names.contains(name)).cloned();
        let column = |name: &String| {
            let (extension, is_secret) = (fields::extension_name(name, reading.configuration), self.is_secret(name));
            let filled =
                self.candidates.iter().find(|(_, candidates)| first_present(candidates).as_ref() == Some(name));
            let otherwise = if is_secret || is_operational(name) || is_binary(name) {
                Destination::Ignore
            } else {
                Destination::Extension(extension.clone())
            };
            let samples = first
                .iter()
                .filter_map(|entry| entry.texts(name).next())
                .filter(|value| !is_secret && !sensitive::looks_secret(value));
            ColumnView {
                name: name.clone(),
                field: self.mapped.get(name).or(filled.map(|(field, _)| field)).cloned().unwrap_or(otherwise),
                extension,
                is_secret: sensitive::is_secret(name),
                samples: samples.take(SAMPLE_COUNT).map(crate::import::text::truncated).collect(),
                might_be: None,
            }
        };
        let mut columns: Vec<ColumnView> = self.names.iter().take(COLUMN_COUNT_LIMIT).map(column).collect();
        columns.sort_by_key(|column| (column.field == Destination::Ignore, column.field.clone()));
        Layout {
            of_access: false,
            format: Format::Ldif,
            of_units: false,
            key_column: self.key.clone().or_else(|| first_present(&KEYS.map(str::to_owned))).unwrap_or_default(),
            fields: FIELDS.into_iter().map(|(field, _)| field).collect(),
            columns,
            status_values: Vec::new(),
            sheets: Vec::new(),
            sheet: String::new(),
        }
    }
}
