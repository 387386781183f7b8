//! Changing a SCIM group with its members. Many changes go in several commits, so that other saves need not wait for
//! them all.

use model::records::RoleId;
use model::{Problem, Result};
use rules::imports::{Members, MembershipChange};
use rules::{Transaction, View};

use crate::runtime::{Operation, Service, Turn, spawn_blocking};

/// Fewer than for other bulk work, because deleting an assignment costs the database several times more than adding one.
const BATCH: usize = 20;

pub enum GroupEdit {
    Store { name: String, external_id: String, members: Members },
    Delete,
}

pub struct GroupChange {
    /// `None` if the group is yet to be created.
    id: Option<RoleId>,
    edit: GroupEdit,
    memberships: Vec<MembershipChange>,
}

pub enum Decided<T> {
    Done(T),
    /// Nothing was changed, because the change needs [`GroupChange::apply_in_batches`].
    TooLarge(GroupChange),
}

impl GroupChange {
    pub fn new(view: &View, id: Option<RoleId>, edit: GroupEdit) -> Self {
        let memberships = match &edit {
            GroupEdit::Store { members, .. } => view.membership_changes(id, members),
            GroupEdit::Delete => view.membership_changes(id, &Members::default()),
        };
        Self { id, edit, memberships }
    }

    pub fn fits_one_commit(&self) -> bool {
        self.memberships.len() <= BATCH
    }

    pub fn apply(&self, transaction: &mut Transaction) -> Result<RoleId> {
        let id = self.begin(transaction)?;
        change_memberships(transaction, id, &self.memberships)?;
        self.finish(transaction, id).map(|()| id)
    }

    /// First tries the whole change in memory, so that a refusal leaves the group as it was. Runs in a task of its own,
    /// which goes on if the client stops waiting.
    pub async fn apply_in_batches(self, service: Service, operation: Operation, turn: Option<Turn>) -> Result<RoleId> {
        let work = tokio::spawn(async move {
            let (_turn, mut dry_run) = (turn, Transaction::new(service.view().await?));
            let change = match spawn_blocking(move || self.apply(&mut dry_run).map(|_| self)).await {
                Ok(change) => change,
                Err(refusal) => return service.record_refusal(&operation, &refusal).await.and(Err(refusal)),
            };
            let id = service.write_once(operation.clone(), |transaction| change.begin(transaction)).await?;
            for batch in change.memberships.chunks(BATCH) {
                service.write_once(operation.clone(), |transaction| change_memberships(transaction, id, batch)).await?;
            }
            service.write_once(operation, |transaction| change.finish(transaction, id)).await.map(|()| id)
        });
        work.await.map_err(|error| Problem::Failed { cause: error.to_string() })?
    }

    fn begin(&self, transaction: &mut Transaction) -> Result<RoleId> {
        match &self.edit {
            GroupEdit::Store { name, external_id, .. } => transaction.import_group(self.id, name, external_id),
            GroupEdit::Delete => self.id.ok_or_else(|| Problem::NotFound.into()),
        }
    }

    /// The inner groups are stored last, so that an interrupted change does not look finished to the client.
    fn finish(&self, transaction: &mut Transaction, id: RoleId) -> Result {
        match &self.edit {
            GroupEdit::Store { members, .. } => {
                transaction.set_member_groups(id, members.groups.iter().copied().collect())
            }
            GroupEdit::Delete => transaction.delete_group(id),
        }
    }
}

fn change_memberships(transaction: &mut Transaction, id: RoleId, changes: &[MembershipChange]) -> Result {
    for MembershipChange { key, outer_group, due, is_repair } in changes {
        // A repair that is refused must not block the change that the client asked for.
        if let Err(refusal) = transaction.set_membership(outer_group.unwrap_or(id), key, *due)
            && !is_repair
            // A user who was deleted between two batches has left all groups already.
            && let Some(entry) = transaction.supplied(key)
        {
            let outer = outer_group.and_then(|outer| transaction.group(outer).ok());
            let place = outer.map(|outer| format!(", in the outer group {}", outer.details.name)).unwrap_or_default();
            return Err(refusal.at(format!("members ({}{place})", entry.person.details.sign_in_name())));
        }
    }
    Ok(())
}
