//! Helping a person to sign in, and explaining their access. The calls that change something need HELP_DESK or a
//! user-administration role, and every right that the person has. The others are open to whoever may read the person.

use model::records::*;
use serde::{Deserialize, Serialize};

use crate::assignments::{AssignmentView, Author};
use crate::roles::RoleSummary;
use crate::security::{SessionRow, SignInRow};
use crate::{ById, Link, Reason};

area! {
    HelpDesk;
    "users/sign-in-state" fn sign_in_state(ById<Lmid>) -> SignInState;
    /// Who disabled the person, and the reasons that were given for that and for their assignments.
    "users/reasons" fn reasons(ById<Lmid>) -> Reasons;
    /// Why the person has or lacks a role, or each role of an application, and what would give it to them.
    "users/why-not" fn why_not(AccessQuestion) -> AccessAnswer;
    /// Forgets the person's failed sign-ins.
    "users/unlock" fn unlock(ById<Lmid>) -> ();
    /// Also ends their sign-ins to applications, their mailed links and the tokens that they made themselves.
    "users/end-sessions" fn end_sessions(ById<Lmid>) -> ();
    /// Mails a link with which the person chooses a new password.
    "users/send-password-link" fn send_password_link(ById<Lmid>) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SignInState {
    /// Present while they are locked out after too many failures.
    pub locked_until: Option<Instant>,
    pub last_sign_in: Option<Instant>,
    /// Whether the deployment takes passwords at all.
    pub passwords: bool,
    pub must_change_password: bool,
    pub recovery_codes_left: Option<usize>,
    /// Absent for someone who may only read the person, since it shows network addresses.
    pub activity: Option<SignInActivity>,
    pub cannot_help: Option<Reason>,
    pub cannot_send_link: Option<Reason>,
    pub cannot_clear_second_factor: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SignInActivity {
    pub sessions: Vec<SessionRow>,
    /// The latest ones, failures included.
    pub sign_ins: Vec<SignInRow>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Reasons {
    pub disabling: Option<Disabling>,
    /// The latest reason for each assignment that has one.
    pub assignments: Vec<(AssignmentId, String)>,
    /// Why they are on hold. Only a super administrator and an auditor get it.
    pub hold: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema), schemars(rename = "PersonDisabling"))]
pub struct Disabling {
    pub author: Author,
    pub at: Instant,
    pub reason: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct AccessQuestion {
    pub person: Lmid,
    /// One of these two is needed.
    pub role: Option<RoleId>,
    pub application: Option<ApplicationId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AccessAnswer {
    /// While the person is not active, none of their roles is in force.
    pub inactive_reason: Option<InactiveReason>,
    /// The application's sign-on clients by name, each with what keeps the person out.
    pub clients: Vec<(String, Option<Reason>)>,
    /// Those that the person holds come first. There are 50 at most.
    pub roles: Vec<RoleAnswer>,
    pub role_count: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleAnswer {
    pub role: RoleSummary,
    pub assignments: Vec<AssignmentView>,
    /// What keeps anyone from granting it.
    pub obstacle: Option<Reason>,
    pub business_roles: Vec<BusinessRoleAnswer>,
    /// How the role shop offers it to the person.
    pub offer: Option<Offer>,
    /// A request for it waits for a decision.
    #[serde(default)]
    pub is_requested: bool,
    /// Up to five administrators in the caller's scope who could grant it.
    pub granters: Vec<Link>,
    /// Only administrators outside the caller's scope could.
    pub is_granted_elsewhere: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct BusinessRoleAnswer {
    pub business_role: Link,
    pub outcome: FilterOutcome,
    pub blocked_by: Option<Reason>,
    pub failed_terms: Vec<FailedTerm>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum FilterOutcome {
    Gives,
    Inactive,
    ByHandOnly,
    /// The business role is limited to other organizations or sources.
    DoesNotApply,
    PartnerNotNamed,
    Fails,
    Blocked,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct FailedTerm {
    /// Absent if it may name something outside the caller's scope.
    pub term: Option<String>,
    pub units: Vec<Link>,
    /// The person's values of each attribute in it.
    pub values: Vec<(String, Vec<String>)>,
}
