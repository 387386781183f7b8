//! Reading files into a [`Feed`], the form in which the import service takes people from any format.

mod attributes;
mod directory_entries;
mod distinguished_name;
pub mod ldif;
mod locks;
mod mapping;
mod text;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use domain::model::contact::name_key;
use domain::model::{Configuration, Instant, PersonDetails};
pub use mapping::Mapping;
use serde::Serialize;
pub use text::decode_text;

pub const FILE_SIZE_LIMIT: u64 = 1 << 30;

/// Why a whole file cannot be used.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FileError {
    #[error("the file is empty")]
    Empty,
    #[error("this is not an LDIF file: no line starts with `dn:`")]
    NotLdif,
    #[error("line {line}: LDIF version {version} is unknown; only version 1 exists")]
    UnknownVersion { line: usize, version: String },
    #[error(
        "line {line}: the search that wrote this file ended with `{result}`, so entries are missing; export it again"
    )]
    IncompleteSearch { line: usize, result: String },
    #[error("the file holds neither people nor organizational units")]
    NothingToImport,
    #[error("no person in the file has the attribute `{0}` that --map names")]
    UnusedMapping(String),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Rejection {
    pub line: usize,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FeedUnit {
    pub line: usize,
    pub key: String,
    /// Without one, the unit goes directly below the source's home.
    pub parent: Option<String>,
    pub name: String,
    pub description: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FeedPerson {
    pub line: usize,
    pub key: String,
    pub details: PersonDetails,
    pub unit: Option<String>,
    /// From when the source counts the account as closed.
    pub closed_from: Option<Instant>,
}

#[derive(Debug, Default)]
pub struct Feed {
    /// Parents come before their children.
    pub units: Vec<FeedUnit>,
    pub people: Vec<FeedPerson>,
    pub rejected: Vec<Rejection>,
    /// Every key in the file, rejected or not: none of these people has left.
    pub keys: BTreeSet<String>,
    /// Nor has anyone who signs in with one of these, be their entry under another key or of another class.
    pub sign_in_names: BTreeSet<String>,
    /// Something unreadable may be a person, so nobody can be taken to have left.
    pub incomplete: bool,
    /// What was left out or changed.
    pub notes: BTreeMap<String, Occurrences>,
    /// That of the entry being read.
    line: Option<usize>,
}

#[derive(Debug)]
pub struct Occurrences {
    pub count: usize,
    pub first_line: Option<usize>,
}

impl Feed {
    pub fn from_ldif(bytes: &[u8], mappings: &[Mapping], configuration: &Configuration) -> Result<Self, FileError> {
        let mut feed = directory_entries::to_feed(ldif::parse(bytes)?, mappings, configuration)?;
        if feed.units.is_empty() && feed.people.is_empty() && feed.rejected.is_empty() {
            return Err(FileError::NothingToImport);
        }
        feed.reject_duplicates();
        Ok(feed)
    }

    fn note(&mut self, note: impl Into<String>) {
        self.notes.entry(note.into()).or_insert(Occurrences { count: 0, first_line: self.line }).count += 1;
    }

    fn reject(&mut self, line: usize, reason: impl Into<String>) {
        self.rejected.push(Rejection { line, reason: reason.into() });
    }

    /// Rejects every claimant of a shared key or sign-in name: choosing one would be a guess.
    fn reject_duplicates(&mut self) {
        let claims = |person: &FeedPerson| {
            let names = person.details.sign_in_names().map(|(_, name)| ("sign-in name", name_key(name)));
            names.chain([("key", person.key.clone())]).collect::<BTreeSet<_>>()
        };
        let mut claimants: HashMap<(&str, String), Vec<usize>> = HashMap::new();
        for person in &self.people {
            for claim in claims(person) {
                claimants.entry(claim).or_default().push(person.line);
            }
        }
        for person in std::mem::take(&mut self.people) {
            let rival = |claim: (&'static str, String)| {
                Some((*claimants.get(&claim)?.iter().find(|line| **line != person.line)?, claim))
            };
            match claims(&person).into_iter().find_map(rival) {
                Some((line, (what, value))) => {
                    self.reject(person.line, format!("The {what} “{value}” is also that of the entry in line {line}."))
                }
                None => self.people.push(person),
            }
        }
    }
}
