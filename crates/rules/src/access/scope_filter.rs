//! The actor's scope, for passing over long lists: quicker than asking the view about each item, with the same answers.

use std::collections::HashMap;

use model::records::{Person, UnitId};
use model::search::Terms;

use super::Scope;
use crate::View;
use crate::directory::{Area, Entry, Line};

pub(crate) struct Sight<'a> {
    view: &'a View,
    /// `None` for someone who sees everything.
    area: Option<Area<'a>>,
    /// By the identity of a set of units, which the members of those units share.
    memberships: HashMap<usize, bool>,
}

impl<'a> Sight<'a> {
    pub fn of(view: &'a View) -> Self {
        let area = match &view.rights.scope {
            Scope::Everything => None,
            Scope::Subtrees(roots) => Some(view.directory.area(roots.iter())),
        };
        Self { view, area, memberships: HashMap::new() }
    }

    pub fn sees_unit(&mut self, unit: &UnitId) -> bool {
        self.area.as_mut().is_none_or(|area| area.has_unit(unit))
    }

    pub fn sees_person(&mut self, person: &'a Person) -> bool {
        let Some(area) = &mut self.area else { return true };
        let membership = self.memberships.entry(person.units.identity());
        self.view.supplies(person) || *membership.or_insert_with(|| person.units.iter().any(|unit| area.has_unit(unit)))
    }

    /// In the order of their names: everyone in scope who may match.
    pub fn candidates(mut self, terms: &Terms) -> Vec<&'a Entry> {
        let people = &self.view.directory.people;
        match self.area {
            Some(_) => people.candidates(terms, |line| self.sees_line(line)),
            None => people.candidates(terms, |_| true),
        }
    }

    fn sees_line(&mut self, line: &'a Line) -> bool {
        match self.area.as_mut().and_then(|area| area.has_line(line)) {
            Some(is_inside) => is_inside || self.view.supplies(&line.entry.person),
            None => self.sees_person(&line.entry.person),
        }
    }
}
