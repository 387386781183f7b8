//! Holding once what many people have alike, which saves a third of their memory.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::sync::Arc;

use imbl::HashMap;
use model::records::{Person, Shared, UnitId};

/// A map, since this library's hashed set does not hand out its members.
type Known<T> = HashMap<Shared<T>, ()>;

/// It only grows, by one set for each that has occurred since the start.
#[derive(Clone, Debug, Default)]
pub(super) struct Interner {
    units: Known<BTreeSet<UnitId>>,
    fields: Known<BTreeSet<String>>,
}

/// It has no bearing on what a directory says.
impl PartialEq for Interner {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Interner {
    pub fn share(&mut self, person: &mut Arc<Person>) {
        let person = Arc::make_mut(person);
        share(&mut self.units, &mut person.units);
        if let Some(source_link) = &mut person.source_link {
            share(&mut self.units, &mut source_link.units);
            share(&mut self.fields, &mut source_link.fields);
        }
    }
}

fn share<T: Clone + Eq + Hash>(interner: &mut Known<T>, value: &mut Shared<T>) {
    match interner.get_key_value(value) {
        Some((known, ())) => *value = known.clone(),
        None => drop(interner.insert(value.clone(), ())),
    }
}
