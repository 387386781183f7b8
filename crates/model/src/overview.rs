//! The orders and filters for lists of people, and the totals of the status screen.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

/// An assignment that ends within this time is flagged as ending soon.
pub const ENDING_SOON: TimeDelta = TimeDelta::days(14);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Attention {
    EndingSoon,
    /// They hold a role whose segregation filter excludes them.
    InConflict,
    /// A business role holds a role back from them.
    Blocked,
    ErasureRequested,
    /// They have moved or returned, and nobody has chosen yet which of their direct roles stay.
    RolesToCheck,
    /// They have left, and are still named as the manager of a person or an organization.
    ManagerLeft,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum PeopleOrder {
    #[default]
    Name,
    SignInName,
    Lmid,
    Class,
    Status,
}

/// Something that a date is going to change for a person.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum UpcomingKind {
    FirstDay,
    LastDay,
    AbsenceBegins,
    AbsenceEnds,
    OverrideEnds,
    RoleBegins,
    RoleEnds,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Totals {
    pub people: usize,
    pub disabled: usize,
    pub pending_confirmation: usize,
    pub assignments: usize,
    pub organizations: usize,
    pub tenants: usize,
    pub sources: usize,
    pub applications: usize,
    pub roles: usize,
    pub business_roles: usize,
    pub catalogues: usize,
    /// This and the following count people.
    pub without_unit: usize,
    pub ending_soon: usize,
    pub in_conflict: usize,
    pub blocked: usize,
    pub erasure_requested: usize,
    #[serde(default)]
    pub roles_to_check: usize,
    #[serde(default)]
    pub managers_left: usize,
    /// Requests, not people.
    pub open_requests: usize,
}
