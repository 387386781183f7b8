//! Which of the users' attributes fills which field.

use std::collections::BTreeMap;

use api::imports::{ColumnView, Format, Layout};
use model::records::contact::composed;
use model::records::{COLUMN_COUNT_LIMIT, Destination, PersonDetails};
use serde_json::Value;

use super::json::{Fields, as_list};
use crate::import::corrections::normalized_name;
use crate::import::dates::ParsedDate;
use crate::import::messages::{self, Message};
use crate::import::{Corrections, Feed, ReadContext, SAMPLE_COUNT, fields, sensitive, text};

/// Each field with the normalized names of the attributes that fill it.
const FIELDS: [(Destination, &[&str]); 8] = [
    (Destination::Language, &["locale"]),
    (Destination::Telephone, &["phonenumber", "phone", "telephonenumber"]),
    (Destination::Mobile, &["mobile", "mobilenumber"]),
    (Destination::Gender, &["gender"]),
    (Destination::BirthDate, &["birthdate", "dateofbirth"]),
    (Destination::Title, &[]),
    (Destination::Salutation, &["salutation"]),
    (Destination::Manager, &["manager"]),
];
/// Keycloak's own bookkeeping.
const IGNORED: [&str; 5] = ["ldapid", "ldapentrydn", "createtimestamp", "modifytimestamp", "istemporaryadmin"];

pub struct Attributes(BTreeMap<String, ColumnView>);

fn values(list: &Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), |text| composed(text.trim()));
    as_list(list).iter().filter(|value| !value.is_null()).map(text).filter(|text| !text.is_empty()).collect()
}

impl Attributes {
    pub fn of(
        users: impl Iterator<Item = Value>,
        reading: &ReadContext<'_>,
        corrections: &Corrections<'_>,
    ) -> Result<Self, Message> {
        let mut samples: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for user in users {
            for (name, list) in user.entries("attributes") {
                if samples.len() < COLUMN_COUNT_LIMIT || samples.contains_key(name) {
                    let known = samples.entry(name.clone()).or_default();
                    let room = SAMPLE_COUNT.saturating_sub(known.len()).min(1);
                    known.extend(values(list).into_iter().filter(|value| !sensitive::looks_secret(value)).take(room));
                }
            }
        }
        let is_possible = |field: &&Destination| {
            matches!(field, Destination::Ignore | Destination::Extension(_)) || FIELDS.iter().any(|it| it.0 == **field)
        };
        if let Some(field) = reading.choices.mapping.iter().map(|it| &it.field).find(|field| !is_possible(field)) {
            return Err(messages::only_for_tables(&field.to_string()));
        }
        let corrected = corrections.applied_to(&samples.keys().cloned().collect::<Vec<String>>())?;
        let mut columns: BTreeMap<String, ColumnView> = BTreeMap::new();
        for ((name, samples), chosen) in samples.into_iter().zip(&corrected.targets) {
            let (normalized, extension) =
                (normalized_name(&name), fields::extension_name(&name, reading.configuration));
            let is_free = |field: &Destination| {
                !corrected.maps_to(field) && columns.values().all(|column| column.field != *field)
            };
            let is_suspect = sensitive::is_secret(&name) || sensitive::is_suspect(&name);
            let usual = FIELDS.into_iter().find(|(field, names)| names.contains(&&*normalized) && is_free(field));
            let field = match (chosen.as_ref().filter(is_possible), usual) {
                (Some(chosen), _) => chosen.clone(),
                (None, Some((field, _))) => field,
                _ if is_suspect || IGNORED.contains(&&*normalized) || extension.is_empty() => Destination::Ignore,
                _ => Destination::Extension(extension.clone()),
            };
            let samples = samples.iter().filter(|_| !is_suspect).map(|value| text::truncated(value)).collect();
            let is_secret = sensitive::is_secret(&name);
            columns.insert(name.clone(), ColumnView { name, field, extension, is_secret, samples, might_be: None });
        }
        Ok(Self(columns))
    }

    pub fn layout(&self, realms: &[String], realm: &str) -> Layout {
        Layout {
            format: Format::Realm,
            of_units: false,
            of_access: false,
            key_column: String::new(),
            fields: FIELDS.into_iter().map(|(field, _)| field).collect(),
            columns: self.0.values().cloned().collect(),
            status_values: Vec::new(),
            sheets: realms.to_vec(),
            sheet: realm.to_owned(),
        }
    }

    /// Fills the details, and returns what the user's manager is called.
    pub fn fill(&self, details: &mut PersonDetails, user: &Value, this_year: i32, feed: &mut Feed) -> String {
        let mut manager = String::new();
        for (name, list) in user.entries("attributes") {
            let value = values(list).join("; ");
            let Some(column) = self.0.get(name) else {
                feed.note(messages::left_out_surplus("attributes", COLUMN_COUNT_LIMIT));
                continue;
            };
            let outcome = match &column.field {
                _ if value.is_empty() => continue,
                Destination::Ignore => {
                    let is_suspect = column.is_secret || sensitive::is_suspect(name);
                    is_suspect.then(|| feed.note(messages::left_out_secret(name)));
                    continue;
                }
                Destination::Extension(extension) => {
                    feed.add_extension(details, name, extension, value);
                    continue;
                }
                Destination::Manager => {
                    manager = value;
                    continue;
                }
                Destination::BirthDate => ParsedDate::parse_single(&value, this_year)
                    .map(|date| details.birth_date = Some(date))
                    .ok_or_else(messages::unfit_date),
                field => fields::fill(details, field, &value),
            };
            if let Err(cause) = outcome {
                feed.note(messages::kept_as_extension(name).followed_by(&cause));
                feed.add_extension(details, name, &column.extension, value);
            }
        }
        manager
    }
}
