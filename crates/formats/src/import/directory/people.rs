//! Reads a person from an LDIF entry.

use std::collections::{BTreeMap, HashSet};

use chrono::Datelike;
use model::check::is_control_or_bidi;
use model::distinguished_name::{self, Part};
use model::records::contact::{composed, name_key};
use model::records::{Destination, PersonDetails};
use model::source_records::UnitPlacement;

use super::attributes::{FIELDS, KEYS, is_binary, is_operational};
use super::groups::PrimaryGroup;
use super::ldif::{Content, Entry};
use super::{Reader, locks};
use crate::import::dates::{ParsedDate, YEARS_AHEAD};
use crate::import::messages::{self, Message};
use crate::import::{FeedPerson, complete_names, fields, sensitive};

impl Reader<'_> {
    pub(super) fn read_person(&mut self, entry: &Entry, parts: &[Part]) {
        let details = self.details(entry);
        let Some(key) = self.key(entry, &details) else {
            let reason =
                self.attributes.key.as_deref().map_or_else(messages::entry_without_sign_in_name, messages::missing_key);
            return self.feed.reject(entry.line, reason);
        };
        self.keys_by_name.insert(distinguished_name::key(parts), key.clone());
        self.keys_by_username.insert(name_key(&details.username), key.clone());
        for group in PrimaryGroup::of_person(entry) {
            self.keys_by_primary_group.entry(group).or_default().push(key.clone());
        }
        let closed_from = holds_one_person(entry).and_then(|()| locks::closed_from(entry));
        let unit = self.unit_of(entry.line, parts.get(1..).unwrap_or_default());
        let passwords =
            self.attributes.candidates_for(&Destination::Password).iter().filter(|_| self.reading.choices.passwords);
        let password =
            passwords.flat_map(|attribute| entry.texts(attribute)).find_map(|value| self.feed.password(value));
        let first_value = |field: &Destination| {
            self.attributes.candidates_for(field).iter().find_map(|name| Some((name, entry.texts(name).next()?)))
        };
        let mut person = FeedPerson {
            line: entry.line,
            key,
            details,
            placement: unit.map_or(UnitPlacement::Home, |unit| UnitPlacement::Units(vec![unit])),
            manager: first_value(&Destination::Manager).map(|(_, name)| composed(name)).unwrap_or_default(),
            password,
            ..FeedPerson::default()
        };
        match closed_from {
            Ok(instant) => instant.into_iter().for_each(|instant| self.reading.close_from(&mut person, instant)),
            Err(fault) => person.fault = Some(fault),
        }
        for field in Destination::NAMED.iter().filter(|field| field.is_day()) {
            let Some((attribute, value)) = first_value(field) else { continue };
            match ParsedDate::parse_single(value, self.reading.now.year() + YEARS_AHEAD) {
                Some(day) => self.reading.set_day(&mut person.details, field, day),
                None => drop(person.fault.get_or_insert(messages::not_a_date(attribute))),
            }
        }
        if self.is_account_of_other(entry, &person) {
            return self.feed.note(messages::left_out_own_account());
        }
        self.leave_out_own_values(entry, &mut person);
        self.feed.add_person(person);
    }

    fn details(&mut self, entry: &Entry) -> PersonDetails {
        let (mut values, mut details, reading) = (self.usable_values(entry), PersonDetails::default(), self.reading);
        // The manager and the days are read by the caller, and stay as extensions too.
        for (field, _) in FIELDS.iter().filter(|(field, _)| *field != Destination::Manager && !field.is_day()) {
            let Some(attribute) =
                self.attributes.candidates_for(field).iter().find(|attribute| values.contains_key(attribute.as_str()))
            else {
                continue;
            };
            let Some(found) = values.get_mut(attribute.as_str()) else { continue };
            let outcome = found.first().map(|value| match field {
                Destination::BirthDate => ParsedDate::parse_single(value, reading.now.year())
                    .map(|date| details.birth_date = Some(date))
                    .ok_or_else(messages::unfit_date),
                _ => fields::fill(&mut details, field, value),
            });
            match outcome {
                Some(Err(cause)) => self.feed.note(messages::kept_as_extension(attribute).followed_by(&cause)),
                _ => drop(found.drain(..found.len().min(1))),
            }
        }
        // A common name that only repeats the username is not the person's name.
        for name in entry.texts("cn").chain(entry.texts("displayname")).map(composed) {
            if !details.last_name.is_empty() || name_key(&name) != name_key(&details.username) {
                complete_names(&mut details, &name);
            }
        }
        for (attribute, found) in values.into_iter().filter(|(_, found)| !found.is_empty()) {
            let name = match self.attributes.mapped.get(attribute) {
                Some(Destination::Extension(name)) => name.clone(),
                _ => fields::extension_name(attribute, reading.configuration),
            };
            self.feed.add_extension(&mut details, attribute, &name, found.join("; "));
        }
        details
    }

    /// The text values that may be stored, by attribute.
    fn usable_values<'e>(&mut self, entry: &'e Entry) -> BTreeMap<&'e str, Vec<String>> {
        let mut values: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for (name, content) in &entry.attributes {
            let is_ignored = self
                .attributes
                .mapped
                .get(name)
                .map_or_else(|| is_operational(name), |target| *target == Destination::Ignore);
            let is_taken_password =
                self.reading.choices.passwords && self.attributes.candidates_for(&Destination::Password).contains(name);
            match content {
                _ if is_ignored || is_taken_password => {}
                _ if self.attributes.is_secret(name) => self.feed.note(messages::left_out_secret(name)),
                Content::Text(text) if sensitive::looks_like_hash(text) => {
                    self.feed.note(messages::left_out_secret(name))
                }
                Content::Text(text) if text.is_empty() => {}
                // Mail programs put direction marks around what is copied from them.
                Content::Text(text)
                    if !text.trim_matches(is_direction_mark).contains(is_control_or_bidi) && !is_binary(name) =>
                {
                    values.entry(name).or_default().push(composed(text.trim_matches(is_direction_mark)))
                }
                Content::Text(_) | Content::Binary(_) => self.feed.note(messages::left_out_binary(name)),
                Content::Url => self.feed.note(messages::left_out_url(name)),
            }
        }
        values
    }

    fn key(&self, entry: &Entry, details: &PersonDetails) -> Option<String> {
        match &self.attributes.key {
            Some(attribute) => key_from_attribute(entry, attribute),
            None => stable_id(entry).or_else(|| details.sign_in_names().next().map(|(_, name)| name_key(name))),
        }
    }
}

pub fn stable_id(entry: &Entry) -> Option<String> {
    KEYS.into_iter().find_map(|attribute| key_from_attribute(entry, attribute))
}

fn key_from_attribute(entry: &Entry, attribute: &str) -> Option<String> {
    entry.attributes.iter().filter(|(name, _)| name == attribute).find_map(|(_, content)| match content {
        Content::Text(text) if !text.is_empty() => Some(name_key(text)),
        Content::Binary(bytes) => Some(bytes.iter().map(|byte| format!("{byte:02x}")).collect()),
        _ => None,
    })
}

fn is_direction_mark(letter: char) -> bool {
    is_control_or_bidi(letter) && !letter.is_control()
}

/// Rejects an entry that holds two people, which happens when a `dn:` line is lost.
fn holds_one_person(entry: &Entry) -> Result<(), Message> {
    let classes: Vec<String> = entry.texts("objectclass").map(str::to_lowercase).collect();
    let repeats_class = classes.iter().collect::<HashSet<_>>().len() < classes.len();
    let has_several = |attribute: &&str| entry.texts(attribute).nth(1).is_some();
    if KEYS.iter().any(has_several) || (repeats_class && ["uid", "samaccountname"].iter().any(has_several)) {
        return Err(messages::two_people());
    }
    Ok(())
}

pub fn is_person(entry: &Entry) -> bool {
    let classes: Vec<String> = entry.texts("objectclass").map(str::to_lowercase).collect();
    if classes.is_empty() {
        // A search that asked for a few attributes leaves the classes out.
        let has_names = ["uid", "samaccountname", "sn", "givenname"]
            .into_iter()
            .any(|attribute| entry.texts(attribute).next().is_some());
        return has_names && !super::groups::is_group(entry);
    }
    is_person_class(&classes)
}

/// `classes` are in lower case.
pub fn is_person_class(classes: &[String]) -> bool {
    let has_class = |wanted: &[&str]| classes.iter().any(|class| wanted.contains(&class.as_str()));
    // In Active Directory, computers and contacts have the class `person` too.
    let is_account =
        has_class(&["user", "account", "posixaccount"]) || classes.iter().any(|class| class.ends_with("person"));
    is_account && !has_class(&["computer", "contact"])
}
