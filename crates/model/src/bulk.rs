//! One action that is applied to many people.

use serde::{Deserialize, Serialize};

use crate::records::*;

pub const BULK_LIMIT: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum BulkAction {
    Grant {
        role: RoleId,
        #[serde(default)]
        details: AssignmentDetails,
    },
    GrantBusinessRole {
        business_role: BusinessRoleId,
        valid_from: Option<Instant>,
        valid_until: Option<Instant>,
    },
    /// Every direct assignment of the role.
    Withdraw {
        role: RoleId,
    },
    WithdrawBusinessRole {
        business_role: BusinessRoleId,
    },
    Join {
        unit: UnitId,
    },
    Disable,
    /// Mails a link with which each person chooses their first password.
    Invite,
}

impl BulkAction {
    pub fn role(&self) -> Option<RoleId> {
        match self {
            Self::Grant { role, .. } | Self::Withdraw { role } => Some(*role),
            _ => None,
        }
    }
}
