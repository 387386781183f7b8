//! Demanding a reason or a ticket for a change to a role that requires one.

use model::records::*;
use model::{Problem, Result};

use super::Transaction;

impl Transaction {
    /// Runs steps that someone takes by hand. What a filter then grants or withdraws needs no reason.
    pub fn with_reason<T>(&mut self, reason: &str, steps: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.changes.len();
        self.attempt(|transaction| {
            let value = steps(transaction)?;
            let changes = transaction.changes.iter().skip(start);
            let mut roles = changes.filter_map(|change| match change.after.as_ref().or(change.before.as_ref())? {
                Record::Assignment(held) if !matches!(held.origin, Origin::Rule(_)) => {
                    transaction.directory.roles.get(&held.role)
                }
                _ => None,
            });
            match roles.find(|role| role.details.requires_reason && reason.trim().is_empty()) {
                Some(role) => Err(Problem::ReasonRequired { role: role.details.name.clone() }.at("reason")),
                None => Ok(value),
            }
        })
    }
}
