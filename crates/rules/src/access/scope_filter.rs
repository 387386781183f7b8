//! Applies the actor's scope to long lists. It gives the same answers as asking the view about each item, but faster.

use std::collections::HashMap;

use model::records::{Person, UnitId};
use model::search::Terms;

use super::Scope;
use crate::View;
use crate::directory::{Entry, ListedPerson, Subtrees};

pub(crate) struct ScopeFilter<'a> {
    view: &'a View,
    /// `None` for someone who sees everything.
    subtrees: Option<Subtrees<'a>>,
    /// Whether a set of units is in scope, by the set's address in memory. People with the same units share one set.
    memberships: HashMap<usize, bool>,
}

impl<'a> ScopeFilter<'a> {
    pub fn of(view: &'a View) -> Self {
        let subtrees = match &view.rights.scope {
            Scope::Everything => None,
            Scope::Subtrees(roots) => Some(view.directory.subtrees(roots.iter())),
        };
        Self { view, subtrees, memberships: HashMap::new() }
    }

    pub fn sees_unit(&mut self, unit: &UnitId) -> bool {
        self.subtrees.as_mut().is_none_or(|subtrees| subtrees.has_unit(unit))
    }

    pub fn sees_person(&mut self, person: &'a Person) -> bool {
        let Some(subtrees) = &mut self.subtrees else { return true };
        let membership = self.memberships.entry(person.units.identity());
        self.view.is_source_of(person)
            || *membership.or_insert_with(|| person.units.iter().any(|unit| subtrees.has_unit(unit)))
    }

    /// Everyone in scope who may match the terms, in the order of their names.
    pub fn candidates(mut self, terms: &Terms) -> Vec<&'a Entry> {
        let people = &self.view.directory.people;
        match self.subtrees {
            Some(_) => people.candidates(terms, |listed| self.sees_listed(listed)),
            None => people.candidates(terms, |_| true),
        }
    }

    fn sees_listed(&mut self, listed: &'a ListedPerson) -> bool {
        match self.subtrees.as_mut().and_then(|subtrees| subtrees.has_person(listed)) {
            Some(is_inside) => is_inside || self.view.is_source_of(&listed.entry.person),
            None => self.sees_person(&listed.entry.person),
        }
    }
}
