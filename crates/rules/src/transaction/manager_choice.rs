//! Noting which administrator has chosen someone's manager, in whichever way.

use std::sync::Arc;

use model::records::*;

use super::Transaction;

impl Transaction {
    /// The directory does not have the change yet. A source or a super administrator takes the mark away.
    pub(super) fn with_manager_choice(&self, before: Option<&Record>, mut record: Record) -> Record {
        let actor = self.own_person().map(|own| own.lmid).filter(|_| !self.rights.is_super());
        match (before, &mut record) {
            (Some(Record::Unit(before)), Record::Unit(after))
                if self.nearest_manager(after) != self.nearest_manager(before) || loses_manager(before, after) =>
            {
                Arc::make_mut(after).manager_chosen_by = actor;
            }
            (None, Record::Unit(after)) if after.details.manager.is_some() => {
                Arc::make_mut(after).manager_chosen_by = actor;
            }
            (before, Record::Person(after)) => {
                let before = if let Some(Record::Person(before)) = before { Some(&**before) } else { None };
                // Comparing the marks first spares an import the search for managers.
                if after.reports_passed_on_by != actor && before.is_some_and(|it| self.passes_reports_on(it, after)) {
                    Arc::make_mut(after).reports_passed_on_by = actor;
                }
                let manager = |person: &Person| self.manager_of(person);
                if after.manager_chosen_by != actor && before.and_then(manager) != manager(after) {
                    Arc::make_mut(after).manager_chosen_by = actor;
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
