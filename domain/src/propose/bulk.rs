//! One action for many people. Each gets the checks of a single one, and a result of their own.

use serde::{Deserialize, Serialize};

use super::Proposal;
use crate::model::*;
use crate::{Decision, Principal, Problem};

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
}

impl BulkAction {
    pub fn role(&self) -> Option<RoleId> {
        match self {
            Self::Grant { role, .. } | Self::Withdraw { role } => Some(*role),
            _ => None,
        }
    }
}

impl Proposal {
    /// A refusal leaves this person as they were, and the proposal fit for the next.
    pub fn apply_to(&mut self, lmid: Lmid, action: &BulkAction) -> Decision {
        let entry = self.person(lmid)?.clone();
        // The actor would lose, halfway through, the right to go on.
        let takes_away = matches!(
            action,
            BulkAction::Withdraw { .. } | BulkAction::WithdrawBusinessRole { .. } | BulkAction::Disable
        );
        Problem::OwnAccountInBulk.when(takes_away && self.principal == Principal::Person(lmid))?;
        self.attempt(|proposal| match action {
            BulkAction::Grant { role, details } => proposal.grant(lmid, *role, details.clone()).map(drop),
            BulkAction::GrantBusinessRole { business_role, valid_from, valid_until } => {
                proposal.grant_business_role(lmid, *business_role, Validity { from: *valid_from, until: *valid_until })
            }
            BulkAction::Withdraw { role } => {
                let role = proposal.role(*role)?.id;
                let held = entry.assignments.iter().filter(|assignment| assignment.role == role);
                let (direct, indirect): (Vec<_>, Vec<_>) =
                    held.partition(|assignment| assignment.origin.business_role().is_none());
                if indirect.is_empty() { Problem::RoleNotHeld } else { Problem::GivenByBusinessRole }
                    .when(direct.is_empty())?;
                direct.into_iter().try_for_each(|assignment| proposal.withdraw(lmid, assignment.id))
            }
            BulkAction::WithdrawBusinessRole { business_role } => proposal.withdraw_business_role(lmid, *business_role),
            BulkAction::Join { unit } => proposal.add_member(lmid, unit),
            BulkAction::Disable => {
                Problem::AlreadyDisabled.when(entry.person.status == Status::Disabled)?;
                proposal.set_enabled(lmid, false)
            }
        })
    }
}
