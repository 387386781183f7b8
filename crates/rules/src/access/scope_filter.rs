//! The actor's scope, for passing over long lists: quicker than asking the view about each item, with the same answers.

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
    /// By the identity of a set of units, which the members of those units share.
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
        self.view.supplies(person)
            || *membership.or_insert_with(|| person.units.iter().any(|unit| subtrees.has_unit(unit)))
    }

    /// In the order of their names: everyone in scope who may match.
    pub fn candidates(mut self, terms: &Terms) -> Vec<&'a Entry> {
        let people = &self.view.directory.people;
        match self.subtrees {
            Some(_) => people.candidates(terms, |listed| self.sees_listed(listed)),
            None => people.candidates(terms, |_| true),
        }
    }

    fn sees_listed(&mut self, listed: &'a ListedPerson) -> bool {
        match self.subtrees.as_mut().and_then(|subtrees| subtrees.has_person(listed)) {
            Some(is_inside) => is_inside || self.view.supplies(&listed.entry.person),
            None => self.sees_person(&listed.entry.person),
        }
    }
}
