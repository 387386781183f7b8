//! Who gains and loses which role between two states of the directory, for a preview.

use std::collections::{BTreeMap, BTreeSet};

use model::records::*;

use crate::directory::Entry;
use crate::{Directory, View};

#[derive(Debug, Default, PartialEq)]
pub struct RoleShift {
    pub gaining: Vec<Lmid>,
    pub losing: Vec<Lmid>,
}

impl Directory {
    /// The roles that the person has once the jobs have run, or will have when they start or are back. It leaves out the
    /// roles that everyone has.
    pub(crate) fn roles_due(&self, entry: &Entry, now: Instant) -> BTreeSet<RoleId> {
        let is_expected = matches!(
            self.inactive_reason(&entry.person, now),
            Some(InactiveReason::NotStarted | InactiveReason::Absent)
        );
        let planned = self.plan(entry, now).result;
        let due = self.assignment_states(&planned, now).filter(|(held, _, state)| {
            held.origin != Origin::System
                && (*state == AssignmentState::InForce || (is_expected && *state == AssignmentState::PersonNotActive))
        });
        due.map(|(_, role, _)| role.id).collect()
    }
}

impl View {
    /// Compares these people with how they were in `earlier`. Only the people and roles that the actor saw there count.
    pub fn role_shifts(&self, earlier: &Self, people: impl IntoIterator<Item = Lmid>) -> BTreeMap<RoleId, RoleShift> {
        let mut shifts: BTreeMap<RoleId, RoleShift> = BTreeMap::new();
        for lmid in people.into_iter().filter(|lmid| earlier.person(*lmid).is_ok()) {
            let [had, has] = [&earlier.directory, &self.directory].map(|directory| {
                directory.people.get(lmid).map(|entry| directory.roles_due(entry, self.now)).unwrap_or_default()
            });
            has.difference(&had).for_each(|role| shifts.entry(*role).or_default().gaining.push(lmid));
            had.difference(&has).for_each(|role| shifts.entry(*role).or_default().losing.push(lmid));
        }
        shifts.retain(|role, _| earlier.role(*role).is_ok() || self.role(*role).is_ok());
        shifts
    }

    /// Everyone in the actor's scope.
    pub fn everyone(&self) -> impl Iterator<Item = Lmid> {
        self.people_in_scope().map(|entry| entry.person.lmid)
    }
}
