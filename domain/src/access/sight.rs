//! The actor's scope, for passing over long lists. It walks up the tree once for each unit, not for each person.

use std::collections::HashMap;

use super::{Principal, Scope, View};
use crate::directory::{Entry, Line, Reads, fetched_ahead};
use crate::model::{Person, Unit, UnitId};

pub(super) struct Sight<'a> {
    view: &'a View,
    units: HashMap<&'a UnitId, bool>,
    /// By the identity of a set of units, which the members of those units share.
    memberships: HashMap<usize, bool>,
}

impl<'a> Sight<'a> {
    pub fn of(view: &'a View) -> Self {
        Self { view, units: HashMap::new(), memberships: HashMap::new() }
    }

    pub fn sees_unit(&mut self, unit: &'a Unit) -> bool {
        let Scope::Subtrees(roots) = &self.view.rights.scope else { return true };
        roots.contains(&unit.id) || unit.parent.as_ref().is_some_and(|parent| self.sees_id(parent))
    }

    fn sees_id(&mut self, id: &'a UnitId) -> bool {
        if let Some(seen) = self.units.get(id) {
            return *seen;
        }
        let seen = self.view.directory.tree.get(id).is_some_and(|unit| self.sees_unit(unit));
        self.units.insert(id, seen);
        seen
    }

    pub fn sees_person(&mut self, person: &'a Person) -> bool {
        if self.view.rights.scope == Scope::Everything || self.view.principal == Principal::Source(person.source) {
            return true;
        }
        if let Some(seen) = self.memberships.get(&person.units.identity()) {
            return *seen;
        }
        let seen = person.units.iter().any(|unit| self.sees_id(unit));
        self.memberships.insert(person.units.identity(), seen);
        seen
    }

    /// With many more people than there are units in scope, it is quicker to go down the tree once than up from each of them.
    pub fn among(mut self, lines: Vec<&'a Line>) -> Vec<&'a Entry> {
        let (view, entry) = (self.view, |line: &'a Line| &*line.entry);
        let Scope::Subtrees(roots) = &view.rights.scope else { return lines.into_iter().map(entry).collect() };
        let units = roots.iter().flat_map(|root| view.directory.tree.subtree(root));
        // A source sees its people wherever they are.
        let goes_by_unit = !matches!(view.principal, Principal::Source(_));
        if let Some(area) = view.directory.people.area(units, lines.len() / 2).filter(|_| goes_by_unit) {
            let is_seen = |line: &&'a Line| area.has(line).unwrap_or_else(|| self.sees_person(&line.entry.person));
            return lines.into_iter().filter(is_seen).map(entry).collect();
        }
        let entries = fetched_ahead(lines.into_iter().map(entry).collect(), Reads::Person);
        entries.filter(|entry| self.sees_person(&entry.person)).collect()
    }
}
