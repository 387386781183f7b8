//! Each person's unit as a number in the list itself, so that a scope is applied to it without reading the people.

use std::sync::Arc;

use imbl::HashMap;

use super::Entry;
use super::listing::Listed;
use crate::model::{Lmid, UnitId};
use crate::search::Haystack;

/// A person in the list by name.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub entry: Arc<Entry>,
    /// `None` unless they are in exactly one unit.
    home: Option<u32>,
}

/// A number for each unit that has been someone's only one since the start.
#[derive(Clone, Debug, Default)]
pub(super) struct Homes(HashMap<UnitId, u32>);

/// A set of units, by their numbers.
pub(crate) struct Area(Vec<bool>);

impl Homes {
    pub fn line(&mut self, entry: Arc<Entry>) -> Line {
        let only = entry.person.units.first().filter(|_| entry.person.units.len() == 1);
        let home = only.map(|unit| {
            self.0.get(unit).copied().unwrap_or_else(|| {
                let number = self.0.len() as u32;
                self.0.insert(unit.clone(), number);
                number
            })
        });
        Line { entry, home }
    }

    /// `None` if there are more units than the limit.
    pub fn area<'a>(&self, mut units: impl Iterator<Item = &'a UnitId>, limit: usize) -> Option<Area> {
        let mut area = vec![false; self.0.len()];
        for number in units.by_ref().take(limit).filter_map(|unit| self.0.get(unit)) {
            *area.get_mut(*number as usize)? = true;
        }
        units.next().is_none().then_some(Area(area))
    }
}

impl Area {
    /// `None` if the line does not tell.
    pub fn has(&self, line: &Line) -> Option<bool> {
        self.0.get(line.home? as usize).copied()
    }
}

/// The numbers depend on the order of the changes.
impl PartialEq for Homes {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl PartialEq for Line {
    fn eq(&self, other: &Self) -> bool {
        self.entry == other.entry
    }
}

impl Listed for Line {
    type Id = Lmid;

    fn sort_key(&self) -> &Arc<str> {
        &self.entry.sort_key
    }

    fn id(&self) -> &Lmid {
        &self.entry.person.lmid
    }

    fn haystack(&self) -> &Haystack {
        &self.entry.haystack
    }
}
