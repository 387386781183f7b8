//! The people, units and groups that a file contains, whatever its format.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use model::Language;
use model::records::contact::name_key;
use model::records::{Instant, PersonDetails, Secret};
use model::source_records::{SourceUnit, UnitPlacement};
use serde::{Deserialize, Serialize};

use super::messages::{self, Message};
use super::table::Table;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rejection {
    pub line: usize,
    /// The row's key or sign-in name. It is personal data, and so is not stored.
    #[serde(skip)]
    pub subject: String,
    pub reason: Message,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Occurrences {
    pub count: usize,
    pub first_line: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum GivenPassword {
    Hashed(Secret),
    Clear(Secret),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FeedPerson {
    pub line: usize,
    pub key: String,
    pub details: PersonDetails,
    pub placement: UnitPlacement,
    /// When the account is closed from, according to the source.
    pub closed_from: Option<Instant>,
    /// The row does not say whether the account is open.
    pub lacks_status: bool,
    pub password: Option<GivenPassword>,
    /// Why the row is rejected. A rejected row still counts as listing its key, and can still close the account.
    pub fault: Option<Message>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FeedGroup {
    pub line: usize,
    pub key: String,
    pub name: String,
    /// The keys of the people in the group.
    pub members: BTreeSet<String>,
    /// Whether the file lists every member. If not, someone who is not listed may still be a member.
    pub is_complete: bool,
}

#[derive(Default)]
pub struct Feed {
    /// Each unit with its line number. Parents come before their children.
    pub units: Vec<(usize, SourceUnit)>,
    pub people: Vec<FeedPerson>,
    pub groups: Vec<FeedGroup>,
    pub rejected: Vec<Rejection>,
    /// For each key whose rows were rejected as duplicates, when the account is closed from. The value is `None` unless
    /// all of those rows close it.
    pub closed_duplicates: BTreeMap<String, Option<Instant>>,
    /// For a table, the person fields that it has a column for.
    pub fields: Option<Arc<BTreeSet<String>>>,
    /// False for a file of units, whose import must not treat anyone as absent.
    pub lists_people: bool,
    /// Every key and sign-in name in the file, rejected or not: none of these people has left.
    pub mentioned: HashSet<String>,
    /// A rejected row cannot be matched to a person, so the import must disable nobody for being absent.
    pub incomplete: bool,
    /// The file is one of Rolebook's own exports.
    pub is_export: bool,
    /// Notes for the report on what was left out or changed.
    pub notes: BTreeMap<Message, Occurrences>,
    /// The line number of the row being read, which new notes refer to.
    pub(super) line: Option<usize>,
    pub(super) table: Option<Table>,
}

impl FeedPerson {
    pub fn subject(&self) -> &str {
        Some(self.details.sign_in_name()).filter(|name| !name.is_empty()).unwrap_or(&self.key)
    }
}

impl Feed {
    pub fn is_empty(&self) -> bool {
        self.lists_people && self.people.is_empty() && self.rejected.is_empty()
    }

    /// The header of the table. Empty for LDIF.
    pub fn columns(&self) -> &[String] {
        self.table.as_ref().map_or(&[], |table| &table.header)
    }

    /// The cells of the row in this line, with secrets blanked out.
    pub fn cells(&self, line: usize) -> Vec<&str> {
        self.table.as_ref().map(|table| table.redacted_cells(line)).unwrap_or_default()
    }

    pub(super) fn note(&mut self, note: Message) {
        self.notes.entry(note).or_insert(Occurrences { count: 0, first_line: self.line }).count += 1;
    }

    pub(super) fn reject(&mut self, line: usize, reason: Message) {
        self.rejected.push(Rejection { line, subject: String::new(), reason });
    }

    pub(super) fn add_person(&mut self, person: FeedPerson) {
        self.mentioned
            .extend(person.details.sign_in_names().map(|(_, name)| name_key(name)).chain([person.key.clone()]));
        self.people.push(person);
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
    pub(super) fn reject_duplicates(mut self) -> Self {
        let mut first_lines: HashMap<(bool, String), usize> = HashMap::new();
        let mut duplicates: HashMap<usize, (bool, usize)> = HashMap::new();
        for person in &self.people {
            let names = person.details.sign_in_names().map(|(_, name)| (false, name_key(name)));
            for (is_key, value) in [(true, person.key.clone())].into_iter().chain(names) {
                let first = *first_lines.entry((is_key, value)).or_insert(person.line);
                if first != person.line {
                    duplicates.entry(person.line).or_insert((is_key, first));
                    duplicates.entry(first).or_insert((is_key, person.line));
                }
            }
        }
        self.people.retain(|person| {
            let Some(&(is_key, line)) = duplicates.get(&person.line) else { return true };
            let agreed = self.closed_duplicates.entry(person.key.clone()).or_insert(person.closed_from);
            *agreed = agreed.zip(person.closed_from).map(|(first, second)| first.max(second));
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

impl Rejection {
    /// The reason, preceded by the row's key or sign-in name if that is known.
    pub fn describe(&self, language: Language) -> String {
        let reason = self.reason.in_language(language);
        if self.subject.is_empty() { reason.to_owned() } else { format!("{}: {reason}", self.subject.escape_debug()) }
    }
}
