//! What follows when a person stops being active, whichever change or date made them so.

use model::records::*;

use super::{Effect, Transaction};

impl Transaction {
    /// This needs no proof: it only takes away, and the change that causes it was checked.
    pub(super) fn follow_activity(&mut self, before: &Person, after: &Person) {
        // Sessions must not come back to life with the person. Before the job has run, `before` has not recorded its reason.
        let has_stopped = before.recorded_reason.is_none()
            && (after.recorded_reason.is_some() || self.directory.reason_to_record(before, self.now).is_some());
        if has_stopped {
            self.effects.push(Effect::EndAllSessions(after.lmid));
        }
        let has_changed = (before.status, before.recorded_reason) != (after.status, after.recorded_reason);
        if has_changed && self.directory.is_leaver(after, self.now) {
            let open = self.directory.requests_of(after.lmid).filter(|request| request.state == RequestState::Open);
            for request in open.cloned().collect::<Vec<RoleRequest>>() {
                self.store(RoleRequest { state: RequestState::Cancelled, ..request }.into());
            }
        }
    }

    /// Notes in a person's record why they are inactive, so that a job can tell when a day has changed that.
    pub(super) fn with_recorded_reason(&self, record: Record) -> Record {
        let Record::Person(person) = &record else { return record };
        match self.directory.reason_to_record(person, self.now) {
            reason if reason == person.recorded_reason => record,
            recorded_reason => Person { recorded_reason, ..Person::clone(person) }.into(),
        }
    }
}
