//! The dates of an assignment.

use model::check::Checker;
use model::records::*;
use model::{Problem, Result};

use crate::View;

impl View {
    /// Applies the role's validity period: an assignment without an end gets the latest one allowed, and a later end is
    /// refused.
    pub(crate) fn limited_to_period(
        &self,
        role: &Role,
        mut details: AssignmentDetails,
        granted_at: Instant,
    ) -> Result<AssignmentDetails> {
        if let (Some(days), Some(latest)) =
            (role.details.validity_days, role.latest_end(details.valid_from.unwrap_or(granted_at)))
        {
            if *details.valid_until.get_or_insert(latest) > latest {
                return Err(Problem::LongerThanPeriod { days }.at("valid_until"));
            }
            self.check_validity(&details)?;
        }
        if details.validity().has_ended(self.now) {
            return Err(Problem::AlreadyEnded.at("valid_until"));
        }
        Ok(details)
    }

    pub(super) fn check_validity(&self, details: &AssignmentDetails) -> Result {
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.validity(details.validity());
        checker.finish()
    }
}
