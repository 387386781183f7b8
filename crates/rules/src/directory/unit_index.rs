//! The tree's shape and each person's unit as numbers, so that a scope can be applied to a list without reading the
//! people.

use std::collections::BTreeMap;
use std::sync::Arc;

use imbl::{HashMap, Vector};
use model::records::{Lmid, UnitId};
use model::search::Haystack;

use super::Entry;
use super::listing::Listed;

/// A person in the list by name.
#[derive(Clone, Debug)]
pub(crate) struct ListedPerson {
    pub entry: Arc<Entry>,
    /// The number of the person's unit. `None` unless they are in exactly one.
    pub(super) unit_number: Option<u32>,
}

/// Gives each unit a number. A unit keeps its number even after it is deleted.
#[derive(Clone, Debug, Default)]
pub(super) struct UnitIndex {
    numbers: HashMap<UnitId, u32>,
    parents: Vector<Option<u32>>,
}

/// Some units and everything below them. It remembers its answers, so it walks up the tree at most once from each unit.
pub(crate) struct Subtrees<'a> {
    unit_index: &'a UnitIndex,
    known: Vec<Option<bool>>,
}

impl UnitIndex {
    fn number(&mut self, unit: &UnitId) -> u32 {
        self.numbers.get(unit).copied().unwrap_or_else(|| {
            let number = self.parents.len() as u32;
            self.numbers.insert(unit.clone(), number);
            self.parents.push_back(None);
            number
        })
    }

    pub fn place(&mut self, unit: &UnitId, parent: Option<&UnitId>) {
        let (number, parent) = (self.number(unit), parent.map(|parent| self.number(parent)));
        self.parents.set(number as usize, parent);
    }

    pub fn listed(&mut self, entry: Arc<Entry>) -> ListedPerson {
        let only = entry.person.units.first().filter(|_| entry.person.units.len() == 1);
        ListedPerson { unit_number: only.map(|unit| self.number(unit)), entry }
    }

    pub fn subtrees<'a>(&self, roots: impl Iterator<Item = &'a UnitId>) -> Subtrees<'_> {
        let mut subtrees = Subtrees { unit_index: self, known: vec![None; self.parents.len()] };
        roots.filter_map(|root| self.numbers.get(root)).for_each(|number| subtrees.remember(*number, true));
        subtrees
    }

    pub fn ids_by_number(&self) -> BTreeMap<u32, &UnitId> {
        self.numbers.iter().map(|(id, number)| (*number, id)).collect()
    }

    /// Leaves out units without a parent, since a deleted unit stays in the index as one of those.
    fn parents_by_id(&self) -> BTreeMap<&UnitId, Option<&UnitId>> {
        let ids = self.ids_by_number();
        let parent_of = |number: &u32| self.parents.get(*number as usize).copied().flatten();
        ids.iter().filter_map(|(number, id)| Some((*id, ids.get(&parent_of(number)?).copied()))).collect()
    }
}

impl Subtrees<'_> {
    pub fn has_unit(&mut self, unit: &UnitId) -> bool {
        self.unit_index.numbers.get(unit).is_some_and(|number| self.has(*number))
    }

    /// `None` if the person is not in exactly one unit, so that the caller has to read their units.
    pub fn has_person(&mut self, listed: &ListedPerson) -> Option<bool> {
        listed.unit_number.map(|number| self.has(number))
    }

    fn has(&mut self, number: u32) -> bool {
        if let Some(Some(known)) = self.known.get(number as usize) {
            return *known;
        }
        // Store an answer before going up, so that the recursion ends even if damaged data has a cycle.
        self.remember(number, false);
        let parent = self.unit_index.parents.get(number as usize).copied().flatten();
        let is_inside = parent.is_some_and(|parent| self.has(parent));
        self.remember(number, is_inside);
        is_inside
    }

    fn remember(&mut self, number: u32, is_inside: bool) {
        if let Some(known) = self.known.get_mut(number as usize) {
            *known = Some(is_inside);
        }
    }
}

/// Compares each unit's parent by ID, because the numbers depend on the order of the changes.
impl PartialEq for UnitIndex {
    fn eq(&self, other: &Self) -> bool {
        self.parents_by_id() == other.parents_by_id()
    }
}

/// A unit number means nothing without its index, so `Directory` compares the people's units.
impl PartialEq for ListedPerson {
    fn eq(&self, other: &Self) -> bool {
        self.entry == other.entry
    }
}

impl Listed for ListedPerson {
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
