//! Requests from the role shop. Every call needs a user-administration role or CATALOGUE_ROLE_ASSIGNER.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::assignments::Author;
use crate::roles::RoleSummary;
use crate::{Link, Reason};

area! {
    Requests;

    "requests/search" fn search(RequestSearch) -> Page<RequestRow>;
    /// A grant, under every rule of this moment.
    "requests/approve" fn approve(Approval) -> ();
    "requests/decline" fn decline(Denial) -> ();
}

search_request! {
    RequestSearch ordered by RequestOrder {
        state: RequestState,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RequestOrder {
    /// The newest first, unless `descending` turns it round.
    #[default]
    Age,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RequestRow {
    pub id: RequestId,
    pub person: Link,
    pub sign_in_name: String,
    pub role: RoleSummary,
    pub details: RequestDetails,
    pub state: RequestState,
    /// The dates that were granted, which may differ from those asked for. Absent once the assignment is withdrawn.
    pub granted: Option<AssignmentDetails>,
    pub decided_by: Option<Author>,
    pub answer: String,
    pub created_at: Instant,
    pub cannot_approve: Option<Reason>,
    pub cannot_decline: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Approval {
    pub id: RequestId,
    /// Without these, the role is granted until the end that was asked for.
    pub details: Option<AssignmentDetails>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Denial {
    pub id: RequestId,
    #[serde(default)]
    pub answer: String,
}
