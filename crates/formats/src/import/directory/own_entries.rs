//! Keeping what Rolebook has written to a directory from coming back as that directory's word.

use std::collections::{HashMap, HashSet};

use model::accounts::Attributes;
use model::distinguished_name;
use model::records::{Destination, Lmid};

use super::Reader;
use super::attributes::FIELDS;
use super::ldif::Entry;
use super::people::stable_id;
use crate::import::{FeedPerson, fields};

/// Entries by their IDs, in lower case.
#[derive(Clone, Debug, Default)]
pub struct OwnEntries {
    pub accounts: HashMap<String, OwnEntry>,
    pub groups: HashSet<String>,
    /// The names of accounts that Rolebook may have made without getting an answer.
    pub unconfirmed_names: HashSet<String>,
}

#[derive(Clone, Debug, Default)]
pub struct OwnEntry {
    pub person: Lmid,
    /// Each set of values that Rolebook had written at some time while the directory was read.
    pub written: Vec<Attributes>,
    pub is_disabled: bool,
    /// Rolebook has chosen its container.
    pub is_placed: bool,
    /// The name to which Rolebook has moved it to disable it, perhaps out of what is read.
    pub moved_to: Option<String>,
}

impl<'a> Reader<'a> {
    fn own_entry(&self, entry: &Entry) -> Option<&'a OwnEntry> {
        self.reading.directory.own_entries()?.accounts.get(&stable_id(entry)?)
    }

    /// Whether the entry is Rolebook's account for someone whom the source neither has nor is to recognise.
    pub(super) fn is_account_of_other(&self, entry: &Entry, person: &FeedPerson) -> bool {
        let (reading, name) = (self.reading, person.details.username.to_lowercase());
        let matches = !reading.choices.match_field.is_empty() || !reading.source.details.match_field.is_empty();
        let is_unconfirmed = reading.directory.own_entries().is_some_and(|own| own.unconfirmed_names.contains(&name));
        (is_unconfirmed || (self.own_entry(entry).is_some() && !matches)) && !reading.directory.has_person(&person.key)
    }

    pub(super) fn is_own_group(&self, key: &str) -> bool {
        self.reading.directory.own_entries().is_some_and(|own| own.groups.contains(key))
    }

    /// A value that still is as Rolebook wrote it is no news. One that someone has changed since is.
    pub(super) fn leave_out_own_values(&self, entry: &Entry, person: &mut FeedPerson) {
        let Some(own) = self.own_entry(entry) else { return };
        person.known_as = Some(own.person);
        for (attribute, value) in own.written.iter().flatten() {
            let attribute = attribute.to_ascii_lowercase();
            if entry.texts(&attribute).next().unwrap_or_default() == value.trim() {
                person.left_out.extend(self.fields_filled_by(&attribute, entry));
            }
        }
        let key = distinguished_name::key_of;
        let is_moved_away = own.moved_to.as_ref().is_some_and(|name| key(name) == key(&entry.name));
        if own.is_placed || is_moved_away {
            person.left_out.insert("units".to_owned());
        }
        if is_moved_away || (own.is_disabled && person.closed_from.is_some()) {
            (person.closed_from, person.keeps_status) = (None, true);
        }
    }

    fn fields_filled_by(&self, attribute: &str, entry: &Entry) -> Vec<String> {
        let fills = |field: &&Destination| {
            let mut candidates = self.attributes.candidates_for(field).iter();
            let first = candidates.find(|name| *name == attribute || entry.texts(name).next().is_some());
            first.is_some_and(|name| name == attribute)
        };
        let extension = match self.attributes.mapped.get(attribute) {
            Some(extension @ Destination::Extension(_)) => extension.clone(),
            _ => Destination::Extension(fields::extension_name(attribute, self.reading.configuration)),
        };
        let known = FIELDS;
        known.iter().map(|(field, _)| field).filter(fills).chain([&extension]).map(Destination::field).collect()
    }

    /// Nobody is missing because Rolebook has disabled their entry, and so moved it away or out of a filter's reach.
    pub(super) fn mention_disabled_entries(&mut self) {
        let has_filter = !self.reading.source.details.people_filter.is_empty();
        let may_be_hidden = |own: &OwnEntry| own.moved_to.is_some() || (own.is_disabled && has_filter);
        let accounts = self.reading.directory.own_entries().into_iter().flat_map(|own| &own.accounts);
        self.feed.mentioned.extend(accounts.filter(|(_, own)| may_be_hidden(own)).map(|(id, _)| id.clone()));
    }
}
