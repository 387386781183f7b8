//! Requests that nobody answers. Their deciders are reminded, and under a policy they lapse in the end.

use chrono::TimeDelta;
use model::history::Action;
use model::records::*;
use model::{Permission, Result};

use super::Case;
use crate::{Transaction, View};

const FIRST_REMINDER: TimeDelta = TimeDelta::days(3);
const BETWEEN_REMINDERS: TimeDelta = TimeDelta::days(7);
const LAPSE: TimeDelta = TimeDelta::days(30);

impl Case<'_> {
    /// A request that has waited long without a reminder, as while the server was down, gets one first.
    fn has_lapsed(&self, now: Instant) -> bool {
        self.has_policy
            && self.request.waits_since() + LAPSE <= now
            && self.request.reminded_at.is_some_and(|at| at + FIRST_REMINDER <= now)
    }

    fn needs_reminder(&self, now: Instant) -> bool {
        let first = self.request.waits_since() + FIRST_REMINDER;
        self.request.reminded_at.map_or(first, |at| at + BETWEEN_REMINDERS) <= now
    }
}

impl View {
    /// The requests that lapse or are recalled now, each with the people to remind.
    pub fn overdue_requests(&self) -> Result<Vec<(RequestId, Vec<Lmid>)>> {
        self.require(Permission::System)?;
        let overdue = |case: Case<'_>| match case {
            _ if case.has_lapsed(self.now) => Some((case.request.id, Vec::new())),
            _ if case.needs_reminder(self.now) => Some((case.request.id, self.people_to_tell(&case).0)),
            _ => None,
        };
        Ok(self.open_cases().filter_map(overdue).collect())
    }
}

impl Transaction {
    /// Lets these requests lapse, or notes that their deciders were reminded.
    pub fn follow_up_requests(&mut self, ids: &[RequestId]) -> Result {
        let (proof, view) = (self.unrestricted()?, View::clone(self));
        for case in view.open_cases().filter(|case| ids.contains(&case.request.id)) {
            let request = case.request.clone();
            if case.has_lapsed(view.now) {
                self.put(&proof, RoleRequest { state: RequestState::Lapsed, ..request })?;
                self.tell_outcome(case.request.id);
            } else if case.needs_reminder(view.now) {
                self.put_as(Action::Reminded, &proof, RoleRequest { reminded_at: Some(view.now), ..request })?;
            }
        }
        Ok(())
    }
}
