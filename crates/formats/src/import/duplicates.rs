//! Rows that share a key, a sign-in name or an address, or whose key a spreadsheet has changed.

use std::collections::HashMap;

use model::records::contact::{name_key, other_spelling};

use super::{Feed, FeedPerson, ReadContext, Rejection, messages};

/// Equal for both spellings of an address whose domain has letters outside ASCII.
fn comparable(name: &str) -> String {
    name_key(&other_spelling(name).filter(|_| !name.is_ascii()).unwrap_or_else(|| name.to_owned()))
}

impl Feed {
    /// An address that several rows have stays with the one whose username it matches, and is left out of the others.
    /// People who have nothing else to tell them apart are duplicates.
    pub(super) fn leave_out_shared_addresses(mut self) -> Self {
        let is_own = |person: &FeedPerson, address: &str| {
            let username = comparable(&person.details.username);
            username == address || address.split_once('@').is_some_and(|(local, _)| local == username)
        };
        // For each address: the rows that have it, and how many of those it matches.
        let mut uses: HashMap<String, (usize, usize)> = HashMap::new();
        for person in self.people.iter().filter(|person| !person.details.email.is_empty()) {
            let address = comparable(&person.details.email);
            let owners = usize::from(is_own(person, &address));
            let counts = uses.entry(address).or_default();
            *counts = (counts.0 + 1, counts.1 + owners);
        }
        let mut people = std::mem::take(&mut self.people);
        for person in &mut people {
            let address = comparable(&person.details.email);
            let Some(&(2.., owners)) = uses.get(&address) else { continue };
            let is_identified_by_it = person.details.username.is_empty() && comparable(&person.key) == address;
            if !(is_identified_by_it || (owners == 1 && is_own(person, &address))) {
                person.left_out.insert("email".to_owned());
                self.line = Some(person.line);
                self.note(messages::left_out_shared_address());
            }
        }
        Self { people, ..self }
    }

    /// Rejects an unknown key that differs only in leading zeros from the key of someone absent. A spreadsheet turns
    /// 007 into 7, which would otherwise disable one person and create another.
    pub(super) fn reject_reformatted_keys(mut self, is_known: impl Fn(&str) -> bool) -> Self {
        const WIDEST_NUMBER: usize = 12;
        for person in self
            .people
            .iter_mut()
            .filter(|person| person.key.bytes().all(|byte| byte.is_ascii_digit()) && !is_known(&person.key))
        {
            let bare = person.key.trim_start_matches('0');
            let mut padded = (bare.len()..=WIDEST_NUMBER).map(|width| format!("{bare:0>width$}"));
            if let Some(known) = padded.find(|key| is_known(key) && !self.mentioned.contains(key)) {
                self.mentioned.insert(known);
                person.fault = Some(messages::reformatted_key());
            }
        }
        self
    }

    /// Rejects all rows that share a key or a sign-in name, since choosing one of them would be a guess.
    pub(super) fn reject_duplicates(mut self, reading: &ReadContext<'_>) -> Self {
        // Rows are told apart by their position, since a JSON file can have them all on one line.
        let mut firsts: HashMap<(bool, String), (usize, usize)> = HashMap::new();
        let mut duplicates: HashMap<usize, (bool, usize)> = HashMap::new();
        for (position, person) in self.people.iter().enumerate() {
            let names = person.details.sign_in_names().filter(|(field, _)| !person.left_out.contains(*field));
            let names = names.map(|(_, name)| (false, comparable(name)));
            for (is_key, value) in [(true, person.key.clone())].into_iter().chain(names) {
                let (first, first_line) = *firsts.entry((is_key, value)).or_insert((position, person.line));
                if first != position {
                    duplicates.entry(position).or_insert((is_key, first_line));
                    duplicates.entry(first).or_insert((is_key, person.line));
                }
            }
        }
        let mut positions = 0..;
        self.people.retain(|person| {
            let Some(&(is_key, line)) = positions.next().and_then(|own| duplicates.get(&own)) else { return true };
            *self.closed_duplicates.entry(person.key.clone()).or_insert(true) &= reading.has_left(person);
            let (subject, reason) = if is_key {
                (person.key.as_str(), messages::shared_key(line))
            } else {
                (person.subject(), messages::shared_name(line))
            };
            self.rejected.push(Rejection { line: person.line, subject: subject.to_owned(), reason });
            false
        });
        self
    }
}
