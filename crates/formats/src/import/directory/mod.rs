//! Interprets the entries of an LDIF file as people, units and groups.

pub(super) mod attributes;
mod groups;
mod layout;
mod ldif;
pub(super) mod locks;
mod own_entries;
mod people;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use api::imports::Layout;
use groups::PrimaryGroup;
use layout::Attributes;
use ldif::Entry;
pub use ldif::is_ldif;
use model::distinguished_name::{self, Part};
use model::records::Destination;
use model::records::contact::name_key;
use model::source_records::SourceUnit;
pub use own_entries::{OwnEntries, OwnEntry};
pub use people::is_person_class;

use super::messages::{self, Message};
use super::{Corrections, Ending, Feed, ReadContext};

struct Reader<'a> {
    feed: Feed,
    reading: &'a ReadContext<'a>,
    attributes: Attributes,
    unit_positions: HashMap<String, usize>,
    /// People's keys by their distinguished names, and by their usernames.
    keys_by_name: HashMap<String, String>,
    keys_by_username: HashMap<String, String>,
    /// People's keys by the number of their primary group, which does not list them as members.
    keys_by_primary_group: HashMap<PrimaryGroup, Vec<String>>,
    groups: Vec<(&'a Entry, Vec<Part>)>,
}

pub fn read(
    bytes: &[u8],
    reading: &ReadContext<'_>,
    corrections: &Corrections<'_>,
    layout: &mut Option<Layout>,
) -> Result<Feed, Message> {
    let document = ldif::parse(bytes)?;
    let people = || document.entries.iter().filter(|entry| people::is_person(entry));
    let attributes = Attributes::of(people(), corrections)?;
    *layout = Some(attributes.layout(people(), reading));
    let mut reader = Reader {
        feed: Feed::default(),
        reading,
        attributes,
        unit_positions: HashMap::new(),
        keys_by_name: HashMap::new(),
        keys_by_username: HashMap::new(),
        keys_by_primary_group: HashMap::new(),
        groups: Vec::new(),
    };
    document.guessed_encoding.into_iter().for_each(|encoding| reader.feed.note(messages::guessed_encoding(encoding)));
    let following = document.entries.iter().skip(1).map(Some).chain([None]);
    for (entry, next) in document.entries.iter().zip(following) {
        reader.feed.line = Some(entry.line);
        reader.record_sign_in_names(entry);
        let is_cut_off_lock =
            |next: &&Entry| next.name.is_empty() && next.attributes.iter().any(|(name, _)| locks::is_lock(name));
        match next.filter(is_cut_off_lock) {
            Some(next) => reader.feed.reject(entry.line, messages::cut_off_lock(next.line)),
            None => reader.read(entry),
        }
    }
    let has_people = people().next().is_some();
    if !has_people && reading.directory.own_entries().is_some() {
        return Err(messages::directory_without_people());
    } else if !has_people && !reader.groups.is_empty() {
        return Err(messages::groups_without_people());
    }
    reader.read_groups();
    reader.mention_disabled_entries();
    if reading.directory.own_entries().is_some() {
        // Nobody has seen the lines of what was fetched, so name the entries.
        let names: HashMap<usize, &String> = document.entries.iter().map(|entry| (entry.line, &entry.name)).collect();
        for rejection in reader.feed.rejected.iter_mut() {
            rejection.subject = names.get(&rejection.line).map(|name| (*name).clone()).unwrap_or_default();
        }
    }
    reader.feed.resolve_manager_names(&reader.keys_by_name);
    if !matches!(bytes.last(), Some(b'\n' | b'\r')) {
        reader.feed.ending = Ending::Doubtful;
    }
    reader.feed.lists_people = has_people || reader.feed.units.is_empty();
    Ok(reader.feed)
}

/// FreeIPA repeats its users and groups below `cn=compat`, and gives each user a private group.
fn is_compatibility_copy(entry: &Entry, parts: &[Part]) -> bool {
    let top = parts.iter().rfind(|part| part.attribute != "dc");
    top.is_some_and(|part| part.attribute == "cn" && part.value.eq_ignore_ascii_case("compat"))
        || entry.texts("objectclass").any(|class| class.eq_ignore_ascii_case("mepmanagedentry"))
}

impl<'a> Reader<'a> {
    /// Records the entry's sign-in names, so that their owner does not count as absent even if the entry has another
    /// key or object class.
    fn record_sign_in_names(&mut self, entry: &Entry) {
        let names = [Destination::Username, Destination::Email].map(|field| self.attributes.candidates_for(&field));
        self.feed
            .mentioned
            .extend(names.into_iter().flatten().flat_map(|attribute| entry.texts(attribute)).map(name_key));
    }

    fn read(&mut self, entry: &'a Entry) {
        let parts = match (distinguished_name::parse(&entry.name), &entry.fault) {
            (Some(parts), None) => parts,
            (_, fault) => {
                // The broken line may be the one that held the key, so the entry could be anyone's.
                self.feed.incomplete = true;
                return match fault {
                    Some(fault) => self.feed.rejected.push(fault.clone()),
                    None => self.feed.reject(
                        entry.line,
                        messages::name_unreadable(distinguished_name::LENGTH_LIMIT, distinguished_name::PART_LIMIT),
                    ),
                };
            }
        };
        if is_compatibility_copy(entry, &parts) {
            self.feed.note(messages::left_out_copy());
        } else if people::is_person(entry) {
            self.read_person(entry, &parts);
        } else if groups::is_group(entry) {
            self.groups.push((entry, parts));
        } else if parts.first().is_some_and(|part| part.attribute == "ou") {
            self.read_unit(entry, &parts);
        } else if parts.first().is_some_and(|part| !["dc", "o", "c"].contains(&part.attribute.as_str())) {
            self.feed.note(messages::left_out_entry());
        }
    }

    /// Returns the key of the innermost unit in a distinguished name. Adds every unit in the name to the feed,
    /// including those that have no entry of their own.
    fn unit_of(&mut self, line: usize, parts: &[Part]) -> Option<String> {
        let mut parent = None;
        for (depth, part) in parts.iter().enumerate().rev().filter(|(_, part)| part.attribute == "ou") {
            let key = distinguished_name::key(parts.get(depth..)?);
            self.unit_positions.entry(key.clone()).or_insert_with(|| {
                self.feed.units.push((
                    line,
                    SourceUnit { key: key.clone(), parent, name: part.value.clone(), ..SourceUnit::default() },
                ));
                self.feed.units.len() - 1
            });
            parent = Some(key);
        }
        parent
    }

    fn read_unit(&mut self, entry: &Entry, parts: &[Part]) -> Option<()> {
        let key = self.unit_of(entry.line, parts)?;
        let description = entry.texts("description").next().map(|description| self.feed.unit_description(description));
        let (line, unit) = self.feed.units.get_mut(*self.unit_positions.get(&key)?)?;
        // Prefer the spelling in the unit's own entry to that in the names of entries below it.
        (*line, unit.name, unit.description) = (entry.line, parts.first()?.value.clone(), description);
        Some(())
    }
}
