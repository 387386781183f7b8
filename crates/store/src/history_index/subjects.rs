//! A set of the objects under which entries are filed, in a form that is quick to look up.

use std::collections::HashMap;

use model::records::{Key, Kind, Lmid};

use super::summary::{EntrySummary, number_of};

/// Only for objects that exist or existed, since the highest LMID decides on the size.
#[derive(Default)]
pub(crate) struct Subjects {
    /// By LMID.
    people: Vec<bool>,
    others: HashMap<(Kind, u64), Key>,
}

impl Subjects {
    pub fn of(people: impl IntoIterator<Item = Lmid>, keys: impl IntoIterator<Item = Key>) -> Self {
        let mut subjects = Self::default();
        people.into_iter().for_each(|lmid| subjects.add_person(lmid.0 as usize));
        for key in keys {
            match (key.kind, number_of(key.kind, &key.id)) {
                (Kind::Person, lmid) => subjects.add_person(lmid as usize),
                other => drop(subjects.others.insert(other, key)),
            }
        }
        subjects
    }

    fn add_person(&mut self, lmid: usize) {
        self.people.resize(self.people.len().max(lmid + 1), false);
        self.people.get_mut(lmid).into_iter().for_each(|is_listed| *is_listed = true);
    }

    pub fn has(&self, summary: &EntrySummary) -> bool {
        match summary.person {
            0 => summary.kind.is_some_and(|kind| self.others.contains_key(&(kind, summary.object))),
            lmid => self.people.get(lmid as usize) == Some(&true),
        }
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        let people = self.people.iter().enumerate().filter(|(_, is_listed)| **is_listed);
        people.map(|(lmid, _)| Key::new(Kind::Person, lmid)).chain(self.others.values().cloned())
    }
}
