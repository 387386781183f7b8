//! Stores each set of units or fields once for all people who have it, which saves a third of their memory.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::sync::{Arc, LazyLock};

use imbl::HashMap;
use model::records::{Assignment, AssignmentDetails, Person, Shared, UnitId};

/// This is a map because `imbl`'s `HashSet` cannot return the member that it holds.
type Known<T> = HashMap<Shared<T>, ()>;

/// Nothing is ever removed: it holds every distinct set that has occurred since the process started.
#[derive(Clone, Debug, Default)]
pub(super) struct Interner {
    units: Known<BTreeSet<UnitId>>,
    fields: Known<BTreeSet<String>>,
}

/// The interner only saves memory, so it does not count when two directories are compared.
impl PartialEq for Interner {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Interner {
    pub fn share(&mut self, person: &mut Arc<Person>) {
        let person = Arc::make_mut(person);
        share(&mut self.units, &mut person.units);
        let others = person.other_sources.iter_mut().map(|other| &mut other.link);
        for source_link in person.source_link.iter_mut().chain(others) {
            share(&mut self.units, &mut source_link.units);
            share(&mut self.fields, &mut source_link.fields);
        }
    }
}

/// Most assignments have neither dates nor parameters.
pub(super) fn share_plain_details(assignment: &mut Arc<Assignment>) {
    static PLAIN: LazyLock<Shared<AssignmentDetails>> = LazyLock::new(Shared::default);
    if assignment.details == *PLAIN {
        Arc::make_mut(assignment).details = PLAIN.clone();
    }
}

fn share<T: Clone + Eq + Hash>(interner: &mut Known<T>, value: &mut Shared<T>) {
    match interner.get_key_value(value) {
        Some((known, ())) => *value = known.clone(),
        None => drop(interner.insert(value.clone(), ())),
    }
}
