//! The task that asks a person's administrators which direct roles stay after a move or a return.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoleCheck {
    pub cause: RoleCheckCause,
    pub since: NaiveDate,
    /// The roles on which nobody has decided yet.
    pub roles: Vec<DirectRole>,
    /// Those of them that stay switched off until someone keeps them.
    pub switched_off: Vec<DirectRole>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RoleCheckCause {
    Moved,
    Returned,
}

/// An assignment or a business role that someone granted by hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct DirectRole {
    pub kind: DirectRoleKind,
    pub id: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum DirectRoleKind {
    Assignment,
    BusinessRole,
}

impl super::Assignment {
    /// `None` for an assignment that the system, a filter or a source's group gives.
    pub fn direct_role(&self) -> Option<DirectRole> {
        use super::Origin;
        match self.origin {
            Origin::Operator | Origin::Person(_) | Origin::Request(_) => {
                Some(DirectRole { kind: DirectRoleKind::Assignment, id: self.id.0 })
            }
            Origin::BusinessRole(id) => Some(DirectRole { kind: DirectRoleKind::BusinessRole, id: id.0 }),
            Origin::System | Origin::Rule(_) | Origin::Source(_) => None,
        }
    }
}
