//! The work of jobs. It is found by looking at the directory, so a restart loses none of it.

use super::Proposal;
use crate::history::Action;
use crate::model::*;
use crate::{Decision, Permission, View};

/// What is to be done, as of one snapshot.
#[derive(Debug, Default, PartialEq)]
pub struct Upkeep {
    /// The business roles whose latest change is being applied, with its version.
    pub changed: Vec<(BusinessRoleId, Version)>,
    /// People who are due to gain or lose something.
    pub unsettled: Vec<Lmid>,
    /// People with an assignment, and units, whose end the history does not have yet.
    pub expired: Vec<Lmid>,
    pub lapsed: Vec<UnitId>,
}

fn has_expired(assignment: &Assignment, now: Instant) -> bool {
    !assignment.end_recorded && assignment.details.validity().has_ended(now)
}

fn has_lapsed(unit: &Unit, now: Instant) -> bool {
    !unit.end_recorded && unit.details.validity().has_ended(now)
}

impl View {
    pub fn upkeep(&self) -> Decision<Upkeep> {
        self.require(Permission::System)?;
        let (directory, now) = (&self.directory, self.now);
        let changed = directory.business_roles.values().filter(|set| set.progress.is_some());
        let mut upkeep = Upkeep {
            changed: changed.map(|set| (set.id, set.version)).collect(),
            lapsed: directory.tree.all().filter(|unit| has_lapsed(unit, now)).map(|unit| unit.id.clone()).collect(),
            ..Upkeep::default()
        };
        for entry in directory.people.in_name_order() {
            if !directory.business_roles.is_empty() && directory.plan(entry, now).changes_something() {
                upkeep.unsettled.push(entry.person.lmid);
            }
            if entry.assignments.iter().any(|assignment| has_expired(assignment, now)) {
                upkeep.expired.push(entry.person.lmid);
            }
        }
        Ok(upkeep)
    }
}

impl Proposal {
    /// Re-evaluates one batch of the people who are due. `remaining` are those after it.
    pub fn apply_business_roles(&mut self, upkeep: &Upkeep, batch: &[Lmid], remaining: usize) -> Decision {
        self.require(Permission::System)?;
        self.unsettled.extend(batch.iter().map(|lmid| (*lmid, None)));
        self.settle()?;
        // One that was changed again since the snapshot may have further people to reach.
        let unchanged = |(id, version): &(BusinessRoleId, Version)| {
            self.directory.business_roles.get(id).filter(|set| set.version == *version).cloned()
        };
        for set in upkeep.changed.iter().filter_map(unchanged).collect::<Vec<_>>() {
            let Some(progress) = set.progress else { continue };
            let (before, done) = (BusinessRole::clone(&set), progress.done + batch.len());
            if remaining > 0 {
                let progress = Some(Progress { done, total: done + remaining });
                self.note(Action::Progressed, before.clone(), BusinessRole { progress, ..before });
            } else if set.deleting {
                self.delete(before);
            } else {
                self.note(Action::Applied, before.clone(), BusinessRole { progress: None, kept: Vec::new(), ..before });
            }
        }
        Ok(())
    }

    /// Writes ends to the history. They took effect without this.
    pub fn record_ends(&mut self, people: &[Lmid], units: &[UnitId]) -> Decision {
        self.require(Permission::System)?;
        let (directory, now) = (self.directory.clone(), self.now);
        let assignments =
            people.iter().filter_map(|lmid| directory.people.get(*lmid)).flat_map(|entry| &entry.assignments);
        for assignment in assignments.filter(|assignment| has_expired(assignment, now)) {
            let before = Assignment::clone(assignment);
            self.note(Action::Expired, before.clone(), Assignment { end_recorded: true, ..before });
        }
        for unit in units.iter().filter_map(|id| directory.tree.get(id)).filter(|unit| has_lapsed(unit, now)) {
            let before = Unit::clone(unit);
            self.note(Action::LockedByDate, before.clone(), Unit { end_recorded: true, ..before });
        }
        Ok(())
    }
}
