//! Who manages whom: the manager named for a person, or else the manager of their nearest unit.

use std::collections::BTreeSet;

use model::records::*;

use crate::Directory;
use crate::directory::Entry;

/// A person's manager, before loops are broken.
struct Superior<'a> {
    entry: &'a Entry,
    is_named: bool,
}

impl Directory {
    pub(crate) fn manager_of(&self, person: &Person, at: Instant) -> Option<&Entry> {
        let superior = self.superior(person, at)?;
        (superior.is_named || !self.tops_a_loop(person, at)).then_some(superior.entry)
    }

    /// The people whose manager this person is, in the order of their names. Leavers are nobody's reports.
    pub(crate) fn reports_of(&self, manager: Lmid, at: Instant) -> Vec<&Entry> {
        let mut candidates: Vec<&Entry> = self.people.named_reports(manager).collect();
        let mut units: Vec<&Unit> = self.tree.managed_by(manager).collect();
        while let Some(unit) = units.pop() {
            match unit.details.manager.and_then(|other| self.serving(other, at)) {
                // Below a unit with another manager, only that manager reports further up.
                Some(other) if other.person.lmid != manager => candidates.push(other),
                _ => {
                    candidates.extend(self.people.members(&unit.id));
                    let children = self.tree.children(Some(&unit.id));
                    units.extend(children.filter(|child| child.details.manager != Some(manager)));
                }
            }
        }
        candidates.retain(|entry| {
            !self.is_leaver(&entry.person, at)
                && self.manager_of(&entry.person, at).is_some_and(|found| found.person.lmid == manager)
        });
        candidates.sort_by_key(|entry| entry.name_order());
        candidates.dedup_by_key(|entry| entry.person.lmid);
        candidates
    }

    /// Whether the person is named as the manager of a unit, or of someone who has not left.
    pub(crate) fn is_named_as_manager(&self, lmid: Lmid, at: Instant) -> bool {
        self.tree.managed_by(lmid).next().is_some()
            || self.people.named_reports(lmid).any(|report| !self.is_leaver(&report.person, at))
    }

    /// Whether naming this manager would close a loop of named managers.
    pub(crate) fn closes_manager_loop(&self, person: Lmid, manager: Lmid) -> bool {
        let mut seen = BTreeSet::new();
        let chain = std::iter::successors(Some(manager), |lmid| self.people.get(*lmid)?.person.details.manager);
        chain.take_while(|lmid| seen.insert(*lmid)).any(|lmid| lmid == person)
    }

    /// A manager who has left or is disabled passes their people on. One who is absent or yet to start keeps them.
    pub(crate) fn serving(&self, manager: Lmid, at: Instant) -> Option<&Entry> {
        let has_gone = |entry: &&Entry| {
            use InactiveReason::*;
            matches!(self.inactive_reason(&entry.person, at), Some(Left | Disabled | PartnerNotValid))
        };
        self.people.get(manager).filter(|entry| !has_gone(entry))
    }

    fn superior(&self, person: &Person, at: Instant) -> Option<Superior<'_>> {
        if let Some(entry) = person.details.manager.and_then(|manager| self.serving(manager, at)) {
            return Some(Superior { entry, is_named: true });
        }
        let nearest = |unit: &UnitId| {
            self.tree.lineage(unit).enumerate().find_map(|(distance, above)| {
                let manager = above.details.manager.filter(|manager| *manager != person.lmid)?;
                Some((distance, self.serving(manager, at)?))
            })
        };
        let (_, entry) = person.units.iter().filter_map(nearest).min_by_key(|(distance, _)| *distance)?;
        Some(Superior { entry, is_named: false })
    }

    /// Named managers never form a loop, but units can close one, as when a managing director is a member of a unit
    /// below them. Of those in the loop who have their manager through a unit, whoever manages the highest unit gets none.
    fn tops_a_loop(&self, person: &Person, at: Instant) -> bool {
        let height = |lmid: Lmid| {
            let depths = self.tree.managed_by(lmid).map(|unit| self.tree.lineage(&unit.id).count());
            (depths.min().unwrap_or(usize::MAX), lmid)
        };
        let (mut current, mut seen, mut through_units) = (person, BTreeSet::new(), Vec::new());
        while seen.insert(current.lmid) {
            let Some(superior) = self.superior(current, at) else { return false };
            through_units.extend((!superior.is_named).then_some(current.lmid));
            current = &superior.entry.person;
        }
        current.lmid == person.lmid && through_units.into_iter().min_by_key(|lmid| height(*lmid)) == Some(person.lmid)
    }
}
