//! The actor's scope, for passing over long lists. It walks up the tree once for each unit, not for each person.

use std::collections::HashMap;

use super::{Principal, Scope, View};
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
}
