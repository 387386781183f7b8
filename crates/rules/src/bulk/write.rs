//! One action for many people. Each person gets the checks of a single action, and a result of their own.

use model::bulk::BulkAction;
use model::records::*;
use model::{Principal, Problem, Result};

use crate::Transaction;

impl Transaction {
    /// A refusal leaves this person unchanged, and the transaction can go on with the next person.
    pub fn apply_to(&mut self, lmid: Lmid, action: &BulkAction) -> Result {
        let entry = if *action == BulkAction::Invite { self.person_to_help(lmid) } else { self.person(lmid) }?.clone();
        // Taking something from the actor could remove, halfway through the list, their right to go on.
        let takes_away = matches!(
            action,
            BulkAction::Withdraw { .. } | BulkAction::WithdrawBusinessRole { .. } | BulkAction::Disable
        );
        Problem::OwnAccountInBulk.when(takes_away && self.principal == Principal::Person(lmid))?;
        self.attempt(|transaction| match action {
            BulkAction::Grant { role, details } => transaction.grant(lmid, *role, details.clone()).map(drop),
            BulkAction::GrantBusinessRole { business_role, valid_from, valid_until } => transaction
                .grant_business_role(lmid, *business_role, Validity { from: *valid_from, until: *valid_until }),
            BulkAction::Withdraw { role } => {
                let role = transaction.role(*role)?.id;
                let held = entry.assignments.iter().filter(|assignment| assignment.role == role);
                let (direct, indirect): (Vec<_>, Vec<_>) =
                    held.partition(|assignment| assignment.origin.business_role().is_none());
                if indirect.is_empty() { Problem::RoleNotHeld } else { Problem::GivenByBusinessRole }
                    .when(direct.is_empty())?;
                direct.into_iter().try_for_each(|assignment| transaction.withdraw(lmid, assignment.id))
            }
            BulkAction::WithdrawBusinessRole { business_role } => {
                transaction.withdraw_business_role(lmid, *business_role)
            }
            BulkAction::Join { unit } => transaction.add_member(lmid, unit),
            BulkAction::Invite => transaction.invite(lmid),
            BulkAction::Disable => {
                Problem::AlreadyDisabled.when(transaction.is_disabled(&entry.person))?;
                transaction.set_enabled(lmid, false)
            }
        })
    }
}
