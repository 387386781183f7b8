//! What moving or merging a unit does to roles and to administrators' scopes.

use std::collections::{BTreeMap, BTreeSet};

use model::Principal;
use model::records::*;

use crate::View;
use crate::access::{Rights, Scope};
use crate::lifecycle::RoleShift;

pub struct Reorganization {
    /// The members of the unit and of those below it.
    pub people: usize,
    pub sub_units: usize,
    pub roles: BTreeMap<RoleId, RoleShift>,
    pub administrators: Vec<ScopeShift>,
}

/// How many people come into an administrator's scope, and how many go out of it.
#[derive(Debug, PartialEq)]
pub struct ScopeShift {
    pub administrator: Lmid,
    pub gains: usize,
    pub loses: usize,
}

impl View {
    /// Compares this view with the one from before `unit` was moved or merged.
    pub fn reorganization_since(&self, earlier: &Self, unit: &UnitId) -> Reorganization {
        let movers = earlier.directory.people_within(unit);
        // People in the same units fare alike, so each set of units is looked at once.
        let mut alike: BTreeMap<&BTreeSet<UnitId>, (Lmid, usize)> = BTreeMap::new();
        movers.iter().for_each(|entry| alike.entry(&entry.person.units).or_insert((entry.person.lmid, 0)).1 += 1);
        let groups: Vec<([BTreeSet<&UnitId>; 2], usize)> = alike
            .into_values()
            .map(|(lmid, count)| ([earlier, self].map(|view| view.units_above(lmid)), count))
            .collect();
        Reorganization {
            people: movers.len(),
            sub_units: earlier.directory.tree.subtree(unit).len().saturating_sub(1),
            roles: self.role_shifts(earlier, movers.iter().map(|entry| entry.person.lmid)),
            administrators: earlier.scope_shifts(&groups),
        }
    }

    /// A person's units and all above them.
    fn units_above(&self, lmid: Lmid) -> BTreeSet<&UnitId> {
        let units = self.directory.people.get(lmid).into_iter().flat_map(|entry| &entry.person.units);
        units.flat_map(|unit| self.directory.tree.lineage(unit)).map(|unit| &unit.id).collect()
    }

    /// `groups` has, for each group of movers, the units above them before and after, and their number.
    fn scope_shifts(&self, groups: &[([BTreeSet<&UnitId>; 2], usize)]) -> Vec<ScopeShift> {
        let changed: BTreeSet<&UnitId> =
            groups.iter().flat_map(|([before, after], _)| before.symmetric_difference(after)).copied().collect();
        let delegating = BuiltIn::ALL.iter().filter(|role| role.scope_level().is_some()).map(|role| role.id());
        let shift = |administrator: Lmid| {
            self.person(administrator).ok()?;
            let Scope::Subtrees(roots) = Rights::of(&self.directory, Principal::Person(administrator), self.now)?.scope
            else {
                return None;
            };
            roots.iter().find(|root| changed.contains(root))?;
            let count = |sees: [bool; 2]| -> usize {
                let is_seen = |above: &BTreeSet<&UnitId>| roots.iter().any(|root| above.contains(root));
                groups.iter().filter(|(above, _)| above.each_ref().map(is_seen) == sees).map(|(_, count)| count).sum()
            };
            let (gains, loses) = (count([false, true]), count([true, false]));
            (gains + loses > 0).then_some(ScopeShift { administrator, gains, loses })
        };
        self.directory.people.holders_of_any(delegating).into_iter().filter_map(shift).collect()
    }
}
