//! Filling an empty directory. Building each index once is much quicker than adding one record after another.

use std::collections::HashMap;
use std::sync::Arc;

use model::records::{Lmid, Record};

use super::interner::Interner;
use super::{Directory, Entry, People};

pub struct DirectoryLoader {
    directory: Directory,
    entries: Vec<Entry>,
    positions: HashMap<Lmid, usize>,
    interner: Interner,
}

impl DirectoryLoader {
    /// The directory must have no people yet.
    pub fn new(directory: Directory) -> Self {
        Self { directory, entries: Vec::new(), positions: HashMap::new(), interner: Interner::default() }
    }

    /// Add each record once, and add an assignment after its person.
    pub fn add(&mut self, record: Record) {
        match record {
            Record::Person(mut person) => {
                self.interner.share(&mut person);
                self.positions.insert(person.lmid, self.entries.len());
                self.entries.push(Entry::new(person, Vec::new()));
            }
            Record::Assignment(assignment) => {
                let holder =
                    self.positions.get(&assignment.person).and_then(|position| self.entries.get_mut(*position));
                if let Some(entry) = holder {
                    entry.hold(assignment);
                }
            }
            other => self.directory.put(other),
        }
    }

    pub fn finish(self) -> Directory {
        let entries = self.entries.into_iter().map(Arc::new).collect();
        Directory { people: People::of(entries, self.directory.people.unit_index, self.interner), ..self.directory }
    }
}
