//! The dates of an assignment.

use model::check::Checker;
use model::records::*;
use model::{Problem, Result};

use crate::View;

impl View {
    /// Applies the role's validity period: an assignment without an end gets the latest one allowed, and a later end is
    /// refused. The period ends in the middle of its last day, so that day is accepted, and cut short.
    pub(crate) fn limited_to_period(
        &self,
        role: &Role,
        mut details: AssignmentDetails,
        granted_at: Instant,
    ) -> Result<AssignmentDetails> {
        if let (Some(days), Some(latest)) =
            (role.details.validity_days, role.latest_end(details.valid_from.unwrap_or(granted_at)))
        {
            let end = details.valid_until.get_or_insert(latest);
            if could_end_the_day_of(latest, *end) {
                *end = latest;
            } else if *end > latest {
                return Err(Problem::LongerThanPeriod { days }.at("valid_until"));
            }
            self.check_validity(&details)?;
        }
        if details.validity().has_ended(self.now) {
            return Err(Problem::AlreadyEnded.at("valid_until"));
        }
        Ok(details)
    }

    pub(crate) fn check_validity(&self, details: &AssignmentDetails) -> Result {
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.validity(details.validity());
        checker.finish()
    }
}

/// Whether `end` is the next midnight after `instant` in some time zone. Every zone's offset is in quarter hours.
fn could_end_the_day_of(instant: Instant, end: Instant) -> bool {
    end.timestamp_millis() % (15 * 60 * 1000) == 0 && instant < end && end < instant + chrono::TimeDelta::days(1)
}
