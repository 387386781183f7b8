//! Holding once what many people have alike, which saves a third of their memory.

use std::collections::BTreeSet;
use std::sync::Arc;

use imbl::OrdSet;

use crate::model::{Person, Shared, UnitId};

/// It only grows, by one set for each that has occurred since the start.
#[derive(Clone, Debug, Default)]
pub(super) struct Pool {
    units: OrdSet<Shared<BTreeSet<UnitId>>>,
    fields: OrdSet<Shared<BTreeSet<String>>>,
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

fn share<T: Clone + Ord>(pool: &mut OrdSet<Shared<T>>, value: &mut Shared<T>) {
    match pool.get(value) {
        Some(known) => *value = known.clone(),
        None => drop(pool.insert(value.clone())),
    }
}
