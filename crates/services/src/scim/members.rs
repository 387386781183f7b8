//! Changing who is in a SCIM group. Many changes go in several commits, so that other saves need not wait for them all.

use std::collections::BTreeSet;

use model::records::RoleId;
use model::{Problem, Result};
use rules::{Transaction, View};

use crate::runtime::{Operation, Service, Turn};

/// Fewer than for other bulk work, because deleting an assignment costs the database several times more than adding one.
const BATCH: usize = 50;

pub struct MemberChanges {
    pub group: RoleId,
    /// Each person's key in the source, and whether they join or leave.
    moves: Vec<(String, bool)>,
    deletes_group: bool,
}

impl MemberChanges {
    pub fn towards(view: &View, group: RoleId, wanted: &BTreeSet<String>) -> Self {
        let keys = view.members_of_group(group).filter_map(|entry| Some(view.own_link(&entry.person)?.key.clone()));
        let moves = BTreeSet::from_iter(keys)
            .symmetric_difference(wanted)
            .map(|key| (key.clone(), wanted.contains(key)))
            .collect();
        Self { group, moves, deletes_group: false }
    }

    pub fn deleting(view: &View, group: RoleId) -> Self {
        Self { deletes_group: true, ..Self::towards(view, group, &BTreeSet::new()) }
    }

    /// Makes the changes if they fit into one commit. Otherwise it returns them, for [`Self::apply_in_batches`].
    pub fn apply_if_few(self, transaction: &mut Transaction) -> Result<Option<Self>> {
        if self.moves.len() <= BATCH {
            return self.apply_all(transaction).map(|()| None);
        }
        Ok(Some(self))
    }

    pub fn apply_all(&self, transaction: &mut Transaction) -> Result {
        self.apply(transaction, &self.moves, true)
    }

    /// Runs in a task of its own, which goes on if the client stops waiting.
    pub async fn apply_in_batches(self, service: Service, operation: Operation, turn: Option<Turn>) -> Result {
        let work = tokio::spawn(async move {
            let _turn = turn;
            let mut batches = self.moves.chunks(BATCH).peekable();
            while let Some(batch) = batches.next() {
                let is_last = batches.peek().is_none();
                service.write_once(operation.clone(), |transaction| self.apply(transaction, batch, is_last)).await?;
            }
            Ok(())
        });
        work.await.map_err(|error| Problem::Failed { cause: error.to_string() })?
    }

    fn apply(&self, transaction: &mut Transaction, moves: &[(String, bool)], is_last: bool) -> Result {
        for (key, joins) in moves {
            let outcome = if *joins {
                transaction.join_group(self.group, key).map(drop)
            } else {
                transaction.leave_group(self.group, key)
            };
            outcome.map_err(|refusal| {
                let name = transaction.supplied(key).map_or("", |entry| entry.person.details.sign_in_name());
                refusal.at(format!("members ({name})"))
            })?;
        }
        if is_last && self.deletes_group { transaction.delete_group(self.group) } else { Ok(()) }
    }
}
