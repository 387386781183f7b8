//! Granting and withdrawing roles. Every call needs a user-administration role, but an assigner may grant
//! the roles of their catalogue.

use model::records::*;
use serde::{Deserialize, Serialize};

use crate::roles::RoleSummary;
use crate::{Link, Reason};

area! {
    Assignments;
    "assignments/grant" fn grant(Grant) -> AssignmentView;
    /// Extending, switching on or changing parameters is checked as a grant.
    "assignments/update" fn update(AssignmentUpdate) -> ();
    "assignments/delete" fn delete(AssignmentKey) -> ();
    /// Makes someone an administrator, the help desk or a reader of an organization, and raises their class if it is too low.
    "assignments/appoint" fn appoint(Appointment) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Grant {
    pub person: Lmid,
    pub role: RoleId,
    #[serde(default)]
    pub details: AssignmentDetails,
    /// A reason or a ticket, for the history. A role can require one.
    #[serde(default)]
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct AssignmentUpdate {
    pub person: Lmid,
    pub id: AssignmentId,
    pub version: Version,
    pub details: AssignmentDetails,
    #[serde(default)]
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct AssignmentKey {
    pub person: Lmid,
    pub id: AssignmentId,
    #[serde(default)]
    pub reason: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Appointment {
    pub person: Lmid,
    pub unit: UnitId,
    #[serde(default)]
    pub duty: Duty,
    pub valid_until: Option<Instant>,
    #[serde(default)]
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AssignmentView {
    pub id: AssignmentId,
    pub version: Version,
    pub role: RoleSummary,
    /// Without the values that name something outside the caller's scope.
    pub details: AssignmentDetails,
    pub has_hidden_values: bool,
    /// The objects that entity parameters name.
    pub entities: Vec<Link>,
    pub origin: Author,
    pub granted_at: Instant,
    #[serde(rename = "force")]
    pub state: AssignmentState,
    /// A tag role that does not decide the class, because another was granted later or is higher.
    pub superseded: bool,
    /// What segregation of duties has against it.
    pub conflict: Option<Reason>,
    pub cannot_change: Option<Reason>,
}

/// Who or what did something.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", tag = "kind", content = "link")]
pub enum Author {
    /// A default, or a job.
    System,
    /// A command on the server's machine.
    Operator,
    /// Without a link if the person is outside the caller's scope.
    Person(Option<Link>),
    Source(Option<Link>),
    /// A business role that was granted by hand.
    BusinessRole(Option<Link>),
    /// A business role whose filter matches.
    Rule(Option<Link>),
    /// A role that the person booked in the shop.
    Booking,
    /// An approved request, with who approved it.
    Request(Box<Author>),
    /// A person who has since been erased.
    Erased(Lmid),
    /// Someone who had not signed in.
    Anonymous,
}
