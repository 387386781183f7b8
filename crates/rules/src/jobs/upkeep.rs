//! Follow-up work after people's access may have changed. It is derived from the directory, so it is safe to repeat.

use std::collections::{BTreeMap, BTreeSet};

use model::history::Action;
use model::mail::{Mail, Topic};
use model::records::*;
use model::{Permission, Result};

use crate::directory::Entry;
use crate::directory::calendar::{abandonment_time, reminder_time};
use crate::{Transaction, View};

/// The work that is due for some people, according to one snapshot.
#[derive(Debug, Default, PartialEq)]
pub struct Upkeep {
    /// The business roles whose latest change is still being applied, each with its version.
    pub changed: Vec<(BusinessRoleId, Version)>,
    /// People who are due to gain or lose a role. Sorted by LMID, as on disk, so that a batch touches few files.
    pub awaiting_business_roles: Vec<Lmid>,
    /// How many assignments each of them loses or has replaced, if any.
    pub deletions: BTreeMap<Lmid, usize>,
    /// People with an assignment that has ended, or a day that has passed, and that is not yet in the history.
    pub expired: Vec<Lmid>,
    /// People whose invitation has waited for their first day.
    pub to_invite: Vec<Lmid>,
    /// Units that have ended, but whose end is not yet in the history.
    pub lapsed: Vec<UnitId>,
    /// Registrations that nobody confirmed.
    pub abandoned: Vec<Lmid>,
    /// All reminders that are due, including those already sent.
    pub reminders: Vec<Reminder>,
}

/// A mail saying that an assignment will end soon. If the end date moves, a new reminder becomes due.
#[derive(Clone, Debug, PartialEq)]
pub struct Reminder {
    pub assignment: AssignmentId,
    pub end: Instant,
    pub mail: Mail,
}

fn is_abandoned(person: &Person, now: Instant) -> bool {
    !person.on_hold && abandonment_time(person).is_some_and(|time| time <= now)
}

fn has_expired(assignment: &Assignment, now: Instant) -> bool {
    !assignment.end_recorded && assignment.details.validity().has_ended(now)
}

fn has_lapsed(unit: &Unit, now: Instant) -> bool {
    !unit.end_recorded && unit.details.validity().has_ended(now)
}

impl View {
    /// The work that is due for everyone. Only this full scan can finish a change to a business role.
    pub fn upkeep(&self) -> Result<Upkeep> {
        let changed = self.directory.business_roles.values().filter(|business_role| business_role.progress.is_some());
        Ok(Upkeep {
            changed: changed.map(|business_role| (business_role.id, business_role.version)).collect(),
            lapsed: self.lapsed_units()?,
            ..self.upkeep_among(self.directory.people.all_prefetched())?
        })
    }

    pub fn upkeep_of(&self, people: &BTreeSet<Lmid>) -> Result<Upkeep> {
        self.upkeep_among(people.iter().filter_map(|lmid| self.directory.people.get(*lmid)))
    }

    pub fn lapsed_units(&self) -> Result<Vec<UnitId>> {
        self.require(Permission::System)?;
        Ok(self.directory.tree.all().filter(|unit| has_lapsed(unit, self.now)).map(|unit| unit.id.clone()).collect())
    }

    fn upkeep_among<'a>(&self, people: impl Iterator<Item = &'a Entry>) -> Result<Upkeep> {
        self.require(Permission::System)?;
        let (directory, now, mut upkeep) = (&self.directory, self.now, Upkeep::default());
        for entry in people {
            let plan = (!directory.business_roles.is_empty()).then(|| directory.plan(entry, now));
            if let Some(plan) = plan.filter(|plan| plan.changes_something()) {
                upkeep.awaiting_business_roles.push(entry.person.lmid);
                let deletions = Some(plan.losses.len() + plan.kept.len()).filter(|count| *count > 0);
                upkeep.deletions.extend(deletions.map(|count| (entry.person.lmid, count)));
            }
            if entry.assignments.iter().any(|assignment| has_expired(assignment, now))
                || self.passed_day(&entry.person).is_some()
            {
                upkeep.expired.push(entry.person.lmid);
            }
            if entry.person.invitation_due && directory.can_sign_in(entry, now) {
                upkeep.to_invite.push(entry.person.lmid);
            }
            upkeep.abandoned.extend(is_abandoned(&entry.person, now).then_some(entry.person.lmid));
            upkeep.reminders.extend(self.reminders(entry));
        }
        upkeep.awaiting_business_roles.sort_unstable();
        Ok(upkeep)
    }

    /// The history entry that is due because a day has made the person active or inactive.
    fn passed_day(&self, person: &Person) -> Option<Action> {
        use InactiveReason::*;
        Some(match (person.recorded_reason, self.directory.reason_to_record(person, self.now)) {
            (recorded, reason) if recorded == reason => return None,
            (_, Some(Left)) => Action::Left,
            (_, Some(Absent)) => Action::AbsenceBegan,
            (Some(NotStarted), None) => Action::Started,
            (Some(Absent), None) => Action::AbsenceEnded,
            _ => Action::StatusChangedByDate,
        })
    }

    /// The reminders that are due for a person. None is due if another assignment continues the same role.
    fn reminders<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = Reminder> {
        let ending =
            self.directory.holdings(entry).filter_map(|(held, role)| Some((held, role, held.details.valid_until?)));
        ending.filter_map(|(held, role, end)| {
            let in_force = |at: Instant| {
                let assignment_states = self
                    .directory
                    .assignment_states(entry, at)
                    .filter(|(.., state)| *state == AssignmentState::InForce);
                assignment_states.map(|(other, ..)| other)
            };
            let is_due = self.now >= reminder_time(held)?
                && in_force(self.now).any(|other| other.id == held.id)
                && !in_force(end)
                    .any(|other| other.role == role.id && other.details.parameters == held.details.parameters);
            let name = || role.name(entry.person.details.language.unwrap_or_default()).to_owned();
            let mail = is_due.then(|| Mail::to(&entry.person, Topic::RoleEnding { role: name(), end }))??;
            Some(Reminder { assignment: held.id, end, mail })
        })
    }
}

impl Transaction {
    /// Applies business roles to one batch of people. `remaining` is the number of people in later batches.
    pub fn apply_business_roles_to_batch(&mut self, upkeep: &Upkeep, batch: &[Lmid], remaining: usize) -> Result {
        let proof = self.unrestricted()?;
        self.apply_business_roles_to(&proof, batch)?;
        // Skip a business role that has changed again since the snapshot, because it may now affect more people.
        let unchanged = |(id, version): &(BusinessRoleId, Version)| {
            self.directory.business_roles.get(id).filter(|business_role| business_role.version == *version).cloned()
        };
        for business_role in upkeep.changed.iter().filter_map(unchanged).collect::<Vec<_>>() {
            let Some(progress) = business_role.progress else { continue };
            let (before, done) = (BusinessRole::clone(&business_role), progress.done + batch.len());
            if remaining > 0 {
                let progress = Some(Progress { done, total: done + remaining });
                self.put_as(Action::Progressed, &proof, BusinessRole { progress, ..before })?;
            } else if business_role.deleting {
                self.delete_requests_for(&proof, ProductId::BusinessRole(before.id))?;
                self.delete(&proof, before)?;
            } else {
                self.put_as(Action::Applied, &proof, BusinessRole { progress: None, kept: Vec::new(), ..before })?;
            }
        }
        Ok(())
    }

    pub fn erase_abandoned(&mut self, people: &[Lmid]) -> Result {
        for lmid in people {
            if self.person(*lmid).is_ok_and(|entry| is_abandoned(&entry.person, self.now)) {
                self.erase(*lmid)?;
            }
        }
        Ok(())
    }

    /// Records in the history that assignments and units have ended, and that people have started or left. All of that
    /// takes effect even without this.
    pub fn record_ends(&mut self, people: &[Lmid], units: &[UnitId]) -> Result {
        let proof = self.unrestricted()?;
        let (directory, now) = (self.directory.clone(), self.now);
        let assignments =
            people.iter().filter_map(|lmid| directory.people.get(*lmid)).flat_map(|entry| &entry.assignments);
        for assignment in assignments.filter(|assignment| has_expired(assignment, now)) {
            let before = Assignment::clone(assignment);
            self.put_as(Action::Expired, &proof, Assignment { end_recorded: true, ..before })?;
        }
        for entry in people.iter().filter_map(|lmid| directory.people.get(*lmid)) {
            if let Some(action) = self.passed_day(&entry.person) {
                self.put_as(action, &proof, Person::clone(&entry.person))?;
            }
        }
        for unit in units.iter().filter_map(|id| directory.tree.get(id)).filter(|unit| has_lapsed(unit, now)) {
            let before = Unit::clone(unit);
            self.put_as(Action::LockedByDate, &proof, Unit { end_recorded: true, ..before })?;
        }
        Ok(())
    }
}
