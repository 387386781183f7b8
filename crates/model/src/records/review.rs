//! An access review. Its items are stored apart from it: see [`crate::review_items`].

use std::collections::BTreeSet;

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use super::{ApplicationId, Class, DECIDER_LIMIT, Instant, Lmid, ReviewId, Risk, RoleId, TargetId, UnitId};
use crate::check::{Checker, NAME_LIMIT, is_usable_year};
use crate::review_items::{Decision, Tally};
use crate::{Check, Problem};

pub const REVIEW_CHOICE_LIMIT: usize = 500;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Review {
    pub id: ReviewId,
    pub details: ReviewDetails,
    /// The name that each chosen unit, application, role and target had at the start.
    pub scope_names: Vec<(super::Kind, String, String)>,
    pub state: ReviewState,
    pub started_by: Option<Lmid>,
    /// The instant at which its assignments were in force.
    pub created_at: Instant,
    /// The class of whoever started it, unless that was a super administrator. It leaves out the roles above.
    pub class_limit: Option<Class>,
    /// The highest class among its roles. Only someone who sees such roles can open the review.
    pub top_class: Class,
    /// It asks which direct roles one person keeps after a move.
    pub after_move: bool,
    /// The day on which it is repeated.
    pub next_on: Option<NaiveDate>,
    pub mail_due: Option<ReviewMail>,
    pub ended_at: Option<Instant>,
    /// Who ended it early, or confirmed its end.
    pub ended_by: Option<Lmid>,
    /// What was unanswered at its end is neither kept nor revoked.
    pub is_cancelled: bool,
    pub closed_at: Option<Instant>,
    /// The numbers at which it closed.
    pub tally: Option<Tally>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ReviewState {
    /// A job is storing its items.
    #[default]
    Starting,
    Open,
    /// Its last day has passed with so much unanswered that someone has to confirm the end.
    Held,
    /// A job is deciding what was unanswered, or revocations are yet to be confirmed.
    Closing,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReviewMail {
    /// For the reviewers who have not heard of the review yet.
    Announcement,
    Reminder,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ReviewedBy {
    Manager,
    Owners,
    #[default]
    Named,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ReviewDetails {
    pub name: String,
    /// These people, and the members of `units` and of the units below. With neither, everyone.
    pub people: BTreeSet<Lmid>,
    pub units: BTreeSet<UnitId>,
    /// The roles of these applications, and `roles`. With neither, all roles.
    pub applications: BTreeSet<ApplicationId>,
    pub roles: BTreeSet<RoleId>,
    /// Only roles of this risk or a higher one.
    pub risk: Option<Risk>,
    /// Adds the unknown accounts and memberships that the latest reconciliation of each of these targets has found.
    pub targets: BTreeSet<TargetId>,
    pub reviewed_by: ReviewedBy,
    /// The named reviewers, who are also the fallback for a missing manager or owner.
    pub reviewers: BTreeSet<Lmid>,
    /// The last day for decisions.
    pub ends_on: Option<NaiveDate>,
    pub unanswered: Decision,
    pub repeat_months: Option<u32>,
}

impl ReviewDetails {
    /// A review that names targets and nothing else is about their unknown accounts alone.
    pub fn takes_assignments(&self) -> bool {
        let is_narrowed = self.people.len() + self.units.len() + self.applications.len() + self.roles.len() > 0;
        self.targets.is_empty() || is_narrowed || self.risk.is_some()
    }
}

impl Check for ReviewDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        for (field, count, limit) in [
            ("people", self.people.len(), REVIEW_CHOICE_LIMIT),
            ("units", self.units.len(), REVIEW_CHOICE_LIMIT),
            ("applications", self.applications.len(), REVIEW_CHOICE_LIMIT),
            ("roles", self.roles.len(), REVIEW_CHOICE_LIMIT),
            ("targets", self.targets.len(), DECIDER_LIMIT),
            ("reviewers", self.reviewers.len(), DECIDER_LIMIT),
        ] {
            checker.report_if(count > limit, field, Problem::TooMany { limit });
        }
        let needs_reviewers = self.reviewed_by == ReviewedBy::Named && self.reviewers.is_empty();
        checker.report_if(needs_reviewers, "reviewers", Problem::Required);
        checker.report_if(self.ends_on.is_none(), "ends_on", Problem::Required);
        checker.report_if(self.ends_on.is_some_and(|day| !is_usable_year(day.year())), "ends_on", Problem::NotADate);
        let is_unusable = self.repeat_months.is_some_and(|months| !(1..=24).contains(&months));
        checker.report_if(is_unusable, "repeat_months", Problem::OutOfRange { least: 1, most: 24 });
    }
}
