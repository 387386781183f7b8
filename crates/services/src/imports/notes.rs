//! The notes of an import's step, each with how often it applies.

use std::collections::{BTreeMap, btree_map};

use formats::import::Occurrences;
use formats::import::messages::{self, Message};
use model::{Problem, Refusal};

#[derive(Default)]
pub struct Notes(BTreeMap<Message, Occurrences>);

impl Notes {
    pub fn add(&mut self, line: usize, note: Message) {
        self.0.entry(note).or_insert(Occurrences { count: 0, first_line: Some(line) }).count += 1;
    }

    pub fn add_left_out(&mut self, line: usize, (field, problem): (String, Problem)) {
        self.add(line, messages::left_out_field(&field).followed_by(&Refusal::from(problem).into()));
    }
}

impl IntoIterator for Notes {
    type Item = (Message, Occurrences);
    type IntoIter = btree_map::IntoIter<Message, Occurrences>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
