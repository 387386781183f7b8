//! Going back through the history, change by change, to the directory as it was.

use std::collections::BTreeMap;

use model::history::{Action, PastChange, rewound};
use model::records::*;
use model::{Permission, Problem, Result};

use crate::View;

/// The store hands over any entry for it, since the result shows only what is in the actor's scope.
pub struct Rewind {
    past: View,
    /// Today's view, which knows who was erased.
    present: View,
    erased: BTreeMap<(Lmid, String), RoleId>,
}

impl View {
    pub fn rewind_to(&self, at: Instant) -> Result<Rewind> {
        self.require(Permission::History)?;
        Ok(Rewind { past: self.at(at), present: self.clone(), erased: BTreeMap::new() })
    }
}

impl Rewind {
    /// Takes the changes newest first. `role` is that of a changed assignment.
    pub fn take_back(&mut self, change: &PastChange, role: Option<RoleId>) -> Result {
        // A merged duplicate is gone too, but its entries still have their fields.
        let is_erased = |lmid: &Lmid| change.fields.is_empty() && self.present.is_erased(*lmid);
        if let Some(lmid) = change.person.filter(is_erased) {
            let key = (lmid, change.key.id.clone());
            match (change.action, role.filter(|_| change.key.kind == Kind::Assignment)) {
                (Action::Deleted, Some(role)) => drop(self.erased.insert(key, role)),
                (Action::Created, Some(_)) => drop(self.erased.remove(&key)),
                _ => {}
            }
            return Ok(());
        }
        let directory = &mut self.past.directory;
        let unreadable =
            |error| Problem::Failed { cause: format!("the history of {} cannot be followed: {error}", change.key) };
        match rewound(directory.find(&change.key, change.person), change).map_err(unreadable)? {
            Some(record) => directory.put(record),
            None => directory.remove(&change.key, change.person),
        }
        Ok(())
    }

    /// The view of that time, and the roles that people held who have since been erased. Nothing says in whose scope
    /// those were, so only readers of the whole history get them.
    pub fn finish(self) -> (View, Vec<(Lmid, RoleId)>) {
        let erased = self.erased.into_iter().filter(|_| self.present.allows(Permission::WholeHistory));
        (self.past, erased.map(|((lmid, _), role)| (lmid, role)).collect())
    }
}
