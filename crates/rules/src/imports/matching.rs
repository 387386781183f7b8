//! Recognising a person who exists already, by the source's match field.

use std::collections::HashMap;

use model::records::contact::name_key;
use model::records::*;
use model::source_records::SourceRecord;
use model::{Problem, Result};

use crate::access::proofs::MayPut;
use crate::directory::Entry;
use crate::{Directory, Transaction, View};

/// The people whom the acting source does not have, by the value of its match field.
#[derive(Default)]
pub struct MatchIndex(HashMap<String, Vec<Lmid>>);

/// This person is the only one whom a delivered record matches, and is within the source's class.
struct Matched(Lmid);

impl MayPut<Person> for Matched {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.0
    }
}

impl Directory {
    /// The values of a field that a source can match by. A source's key column counts as the extension of its name.
    fn match_values<'a>(
        &self,
        field: &Destination,
        details: &'a PersonDetails,
        keys: impl Iterator<Item = (SourceId, &'a str)>,
    ) -> Vec<String> {
        let letters = |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let values: Vec<&str> = match field {
            Destination::Email => vec![&details.email],
            Destination::Username => vec![&details.username],
            Destination::Extension(name) => {
                let is_key_column = |source: &SourceId| {
                    self.sources.get(source).is_some_and(|source| letters(&source.details.key_column) == letters(name))
                };
                let own = details.extensions.iter().filter(|(own, _)| own.eq_ignore_ascii_case(name));
                own.map(|(_, value)| value.as_str())
                    .chain(keys.filter(|(source, _)| is_key_column(source)).map(|(_, key)| key))
                    .collect()
            }
            _ => keys.map(|(_, key)| key).collect(),
        };
        values.into_iter().filter(|value| !value.is_empty()).map(name_key).collect()
    }
}

/// A source that does not lead can find a person again whom it has deleted.
fn is_open_to(person: &Person, source: SourceId) -> bool {
    person.machine_of.is_none() && person.source != source && person.link_to(source).is_none_or(|link| link.deleted)
}

impl View {
    fn match_field(&self) -> Option<(SourceId, Destination)> {
        let source = self.acting_source().ok()?;
        Some((source.id, source.details.match_field.parse().ok()?))
    }

    /// Reads every person, if the source matches by an extension. Sign-in names and keys have indexes of their own.
    pub fn match_index(&self) -> MatchIndex {
        let mut index = MatchIndex::default();
        let Some((source, field @ Destination::Extension(_))) = self.match_field() else { return index };
        for person in
            self.directory.people.in_name_order().map(|entry| &entry.person).filter(|person| is_open_to(person, source))
        {
            let keys = person.source_links().map(|(source, link)| (source, link.key.as_str()));
            for value in self.directory.match_values(&field, &person.details, keys) {
                index.0.entry(value).or_default().push(person.lmid);
            }
        }
        index
    }

    /// The people whom a delivered record could be about. None, if the source has its key already.
    pub fn candidates(&self, index: &MatchIndex, key: &str, details: &PersonDetails) -> Vec<Lmid> {
        let Some((source, field)) = self.match_field().filter(|(source, _)| !self.has_supplied(*source, key)) else {
            return Vec::new();
        };
        let mut found: Vec<Lmid> = Vec::new();
        for value in self.directory.match_values(&field, details, [(source, key)].into_iter()) {
            match field {
                Destination::Email | Destination::Username => found.extend(self.directory.account(&value)),
                Destination::Key => {
                    let sources = self.directory.sources.keys();
                    let having = sources.filter_map(|other| self.directory.people.supplied(*other, &value));
                    found.extend(having.map(|entry| entry.person.lmid));
                }
                _ => found.extend(index.0.get(&value).into_iter().flatten()),
            }
        }
        found.retain(|lmid| self.directory.people.get(*lmid).is_some_and(|entry| is_open_to(&entry.person, source)));
        found.sort();
        found.dedup();
        found
    }

    /// Whether the person is an administrator, and matches only by an extension that no source has delivered. They
    /// could have typed it to get the groups of someone else.
    fn could_have_typed_match(&self, entry: &Entry, record: &SourceRecord) -> bool {
        let Some((source, field @ Destination::Extension(_))) = self.match_field() else { return false };
        let (person, mut delivered) = (&entry.person, entry.person.details.clone());
        delivered.extensions.retain(|name, _| person.owner_of_field(&extension_field(name)).is_some());
        let keys = person.source_links().map(|(source, link)| (source, link.key.as_str()));
        let trusted = self.directory.match_values(&field, &delivered, keys);
        let wanted = self.directory.match_values(&field, &record.details, [(source, record.key.as_str())].into_iter());
        self.directory.current_and_future(entry, self.now).any(|(_, role)| role.administration().is_some())
            && !wanted.iter().any(|value| trusted.contains(value))
    }

    pub fn is_name_of_any(&self, name: &str, candidates: &[Lmid]) -> bool {
        self.directory.account(name).is_some_and(|owner| candidates.contains(&owner))
    }

    /// The UUID of the person whom the acting source would recognise.
    pub fn uuid_of_match(&self, candidates: &[Lmid]) -> Option<&str> {
        let [lmid] = candidates else { return None };
        Some(&self.directory.people.get(*lmid)?.person.uuid)
    }
}

impl Transaction {
    /// Gives the record's key to the person whom it matches. Returns false if there is none.
    pub(super) fn link_match(&mut self, record: &SourceRecord) -> Result<bool> {
        let entry = match record.candidates[..] {
            [] => return Ok(false),
            [lmid] => self.directory.people.get(lmid).ok_or(Problem::NotFound)?,
            [first, second, ..] => return Err(Problem::SeveralMatches { first, second }.into()),
        };
        let (source, lmid) = (self.acting_source()?.id, entry.person.lmid);
        self.reaches_ceiling(entry).map_err(|_| Problem::MatchAboveSourceClass { lmid })?;
        Problem::MatchByTypedValue { lmid }.when(self.could_have_typed_match(entry, record))?;
        let link = SourceLink { key: record.key.clone(), ..SourceLink::default() };
        let linked = self.directory.with_link(Person::clone(&entry.person), source, link);
        self.put(&Matched(lmid), linked).map(|()| true)
    }
}
