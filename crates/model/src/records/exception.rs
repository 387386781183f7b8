//! The two kinds of exception that a person can have: from a rule that gives a role, and from segregation of duties.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::{AssignmentId, Instant, Lmid, Origin, Parameters, ReviewId, RoleId};

pub const LONGEST_EXCEPTION: TimeDelta = TimeDelta::days(366);

/// A review has revoked a role that a business role or a source would otherwise give again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exclusion {
    /// The revoked assignment.
    pub assignment: AssignmentId,
    pub role: RoleId,
    #[serde(default)]
    pub parameters: Parameters,
    pub origin: Origin,
    pub review: ReviewId,
}

/// A super administrator has allowed an assignment despite a conflict. The assignment ends when this does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SegregationException {
    pub assignment: AssignmentId,
    pub role: RoleId,
    pub until: Instant,
    pub reason: String,
    pub approved_by: Option<Lmid>,
}
