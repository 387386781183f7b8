//! A person's exceptions: from segregation of duties, and from rules whose roles a review has revoked.

use model::records::*;
use serde::{Deserialize, Serialize};

use crate::assignments::Author;
use crate::{Link, Reason};

area! {
    Exceptions;

    /// Grants a role despite a conflict, until `valid_until`. Needs SUPERADMIN.
    "exceptions/approve" fn approve(NewException) -> ();
    /// Lets a business role or a source give a revoked role again. Needs the right to grant that role.
    "exceptions/lift" fn lift(ExclusionKey) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewException {
    pub person: Lmid,
    pub role: RoleId,
    pub details: RequestDetails,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ExclusionKey {
    pub person: Lmid,
    /// The assignment that was revoked.
    pub assignment: AssignmentId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ExceptionView {
    pub assignment: AssignmentId,
    pub role: Link,
    pub until: Instant,
    pub reason: String,
    pub approved_by: Author,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ExclusionView {
    pub assignment: AssignmentId,
    pub role: Link,
    /// The business role or the source that would give it.
    pub origin: Author,
    pub review: Option<Link>,
    pub cannot_lift: Option<Reason>,
}
