//! Going through many people without waiting for each to arrive from memory.
//!
//! Checking one person is a chain of memory reads, each of which waits for the one before. A loop that only reads, over
//! a few dozen people, lets the processor fetch them all at once. The checks then find them in its cache.

use std::hint::black_box;

use super::Entry;

const STRIDE: usize = 32;

/// What the work is going to read.
#[derive(Clone, Copy)]
pub(crate) enum Reads {
    Text,
    Person,
    Assignments,
}

fn fetch(entry: &Entry, reads: Reads) -> usize {
    let person = || entry.person.units.identity() ^ entry.person.source.0 as usize;
    match reads {
        Reads::Text => entry.haystack.as_str().bytes().step_by(64).map(usize::from).sum(),
        Reads::Person => person(),
        Reads::Assignments => {
            entry.assignments.iter().fold(person() ^ entry.person.business_roles.len(), |mixed, held| {
                mixed ^ held.role.0 as usize ^ held.details.parameters.len()
            })
        }
    }
}

pub(crate) fn prefetched(entries: Vec<&Entry>, reads: Reads) -> impl Iterator<Item = &Entry> {
    (0..entries.len()).filter_map(move |position| {
        if position % STRIDE == 0 {
            black_box(entries.iter().skip(position).take(STRIDE).fold(0, |mixed, entry| mixed ^ fetch(entry, reads)));
        }
        entries.get(position).copied()
    })
}
