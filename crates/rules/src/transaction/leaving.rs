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

    /// Updates the fields of a person that follow from the others: their former names, since when they are disabled or have left, and
    /// why they are inactive, by which a job can tell when a day has changed that.
    pub(super) fn with_derived_fields(&self, before: Option<&Record>, record: Record) -> Record {
        let Record::Person(mut shared) = record else { return record };
        let person = std::sync::Arc::make_mut(&mut shared);
        person.recorded_reason = self.directory.reason_to_record(person, self.now);
        person.disabled_at = (person.status == Status::Disabled).then(|| person.disabled_at.unwrap_or(self.now));
        if let Some(Record::Person(before)) = before {
            let stopped = |person: &Person| self.directory.stopped_at(person, self.now).unwrap_or(self.now);
            let has_left =
                matches!(person.recorded_reason, Some(InactiveReason::Left | InactiveReason::PartnerNotValid));
            if stopped(person) < stopped(before) || (has_left && person.recorded_reason != before.recorded_reason) {
                person.leaving_recorded_at = Some(self.now);
            }
        }
        if let Some(Record::Person(before)) = before
            && (&before.details.first_name, &before.details.last_name)
                != (&person.details.first_name, &person.details.last_name)
        {
            person.keep_former_names(&before.details);
        }
        Record::Person(shared)
    }
}
