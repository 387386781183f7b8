//! Noting that an administrator has made themselves someone's manager, in whichever way.

use std::sync::Arc;

use model::records::*;

use super::Transaction;

impl Transaction {
    /// The directory does not have the change yet. Someone else who changes the manager takes the mark away.
    pub(super) fn with_self_named_manager(&self, before: Option<&Record>, mut record: Record) -> Record {
        let actor = self.own_person().map(|own| own.lmid).filter(|_| !self.rights.is_super());
        match (before, &mut record) {
            (Some(Record::Unit(before)), Record::Unit(after)) => {
                let manager = self.nearest_manager(after);
                if manager != self.nearest_manager(before) || loses_manager(before, after) {
                    let is_own = manager == actor || loses_manager(before, after);
                    Arc::make_mut(after).self_named_manager = actor.filter(|_| is_own);
                }
            }
            (None, Record::Unit(after)) if actor.is_some() && after.details.manager == actor => {
                Arc::make_mut(after).self_named_manager = actor;
            }
            (before, Record::Person(after)) if actor.is_some() || after.self_named_manager.is_some() => {
                let before = if let Some(Record::Person(before)) = before { Some(&**before) } else { None };
                let manager = |person: &Person| self.manager_of(person);
                if before.is_some_and(|before| self.passes_reports_on(before, after)) {
                    Arc::make_mut(after).self_named_manager = actor;
                } else if before.and_then(manager) != manager(after) {
                    Arc::make_mut(after).self_named_manager = actor.filter(|_| manager(after) == actor);
                }
            }
            _ => {}
        }
        record
    }

    fn nearest_manager(&self, unit: &Unit) -> Option<Lmid> {
        let above = unit.parent.iter().flat_map(|parent| self.directory.tree.lineage(parent));
        let mut named = [unit].into_iter().chain(above).filter_map(|unit| unit.details.manager);
        named.find(|manager| self.directory.serving(*manager, self.now).is_some())
    }

    fn passes_reports_on(&self, before: &Person, after: &Person) -> bool {
        self.directory.activity_change(before, after, self.now).removes_days && self.is_manager(after)
    }
}

/// Its members can then fall to the manager of another of their units.
fn loses_manager(before: &Unit, after: &Unit) -> bool {
    before.details.manager.is_some() && after.details.manager.is_none()
}
