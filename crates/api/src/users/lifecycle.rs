//! Whether a person is active, their moves, and the check of their roles afterwards.

use chrono::NaiveDate;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::Reason;

/// Why a person is not active, and the day that matters most for them now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Activity {
    pub inactive_reason: Option<InactiveReason>,
    /// The first day of someone who is yet to start, the last of an absence or an override, or else the last day at work.
    pub day: Option<NaiveDate>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PersonMove {
    pub id: Lmid,
    /// Without it, the person leaves all their organizations in the caller's scope.
    #[serde(default)]
    pub from: Option<UnitId>,
    pub to: UnitId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewOverride {
    pub id: Lmid,
    pub details: StatusOverride,
    /// The override that applies now, as the caller read it. If it is another, someone else was quicker.
    #[serde(default)]
    pub replaces: Option<StatusOverride>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleCheckView {
    pub cause: RoleCheckCause,
    pub since: NaiveDate,
    pub roles: Vec<RoleToCheck>,
    /// The last day of the review in which the person's manager is deciding on them.
    #[serde(default)]
    pub with_manager_until: Option<NaiveDate>,
    #[serde(default)]
    pub cannot_send_to_manager: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleToCheck {
    pub role: DirectRole,
    pub name: String,
    /// The role's application, or the roles in the business role.
    pub detail: String,
    /// It counts again only if it is kept.
    pub switched_off: bool,
    /// The person's present organizations would offer it.
    pub offered: bool,
    pub cannot_keep: Option<Reason>,
    pub cannot_withdraw: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct RoleDecisions {
    pub id: Lmid,
    #[serde(default)]
    pub keep: Vec<DirectRole>,
    #[serde(default)]
    pub withdraw: Vec<DirectRole>,
}
