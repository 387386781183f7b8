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
pub(super) struct Pool {
    units: Known<BTreeSet<UnitId>>,
    fields: Known<BTreeSet<String>>,
}

/// It has no bearing on what a directory says.
impl PartialEq for Pool {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Pool {
    pub fn share(&mut self, person: &mut Arc<Person>) {
        let person = Arc::make_mut(person);
        share(&mut self.units, &mut person.units);
        if let Some(supply) = &mut person.supply {
            share(&mut self.units, &mut supply.units);
            share(&mut self.fields, &mut supply.fields);
        }
    }
}

fn share<T: Clone + Eq + Hash>(pool: &mut Known<T>, value: &mut Shared<T>) {
    match pool.get_key_value(value) {
        Some((known, ())) => *value = known.clone(),
        None => drop(pool.insert(value.clone(), ())),
    }
}
