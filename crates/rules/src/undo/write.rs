//! Undoing one commit, record by record.

use model::records::*;
use model::{Problem, Result};

use super::Undoer;
use super::net_change::{Commit, NetChange};
use crate::Transaction;

/// Something that an undo does not set back, and why.
#[derive(Clone, Debug, PartialEq)]
pub struct LeftAlone {
    /// The person or object.
    pub subject: Key,
    /// For an assignment, its role.
    pub role: Option<RoleId>,
    /// Empty if it is the whole record.
    pub fields: Vec<String>,
    pub problem: Problem,
}

impl Transaction {
    /// Sets back all that the rules allow and that nobody has changed since, and returns the rest.
    pub fn undo(&mut self, _: &Undoer, commit: &Commit) -> Result<Vec<LeftAlone>> {
        let mut waiting = commit.net_changes();
        let is_mere_event = waiting.is_empty();
        waiting.retain(|change| self.knows_of(commit.author, change));
        Problem::CannotBeUndone.when(is_mere_event || commit.is_final())?;
        // The roles that everyone gets stay with a person who is taken back.
        let created: Vec<Lmid> = waiting
            .iter()
            .filter(|change| change.is_creation && change.key.kind == Kind::Person)
            .filter_map(|change| change.person)
            .collect();
        waiting.retain(|change| {
            change.key.kind == Kind::Person || change.person.is_none_or(|lmid| !created.contains(&lmid))
        });
        waiting.reverse();

        // One step can make another possible, as a tag role does for the roles that need its class. So what is refused is
        // tried again for as long as something else succeeds.
        let mut left_alone = Vec::new();
        loop {
            let (count, mut refused) = (waiting.len(), Vec::new());
            for change in waiting {
                match self.attempt(|transaction| transaction.undo_change(commit, &change)) {
                    Ok(fields) if fields.is_empty() => {}
                    Ok(fields) => left_alone.push(change.left_alone(fields, Problem::ChangedSince)),
                    Err(refusal) => refused.push((change, refusal)),
                }
            }
            if refused.is_empty() || refused.len() == count {
                left_alone.extend(refused.into_iter().map(|(change, refusal)| {
                    let fields = refusal.fields.iter().map(|(field, _)| field.clone()).collect();
                    change.left_alone(fields, refusal.first_cause())
                }));
                return Ok(left_alone);
            }
            waiting = refused.into_iter().map(|(change, _)| change).collect();
        }
    }

    /// Returns the fields that were changed again since.
    fn undo_change(&mut self, commit: &Commit, change: &NetChange) -> Result<Vec<String>> {
        match change.key.kind {
            Kind::Person => self.undo_person(commit, change),
            Kind::Assignment => self.undo_assignment(commit, change),
            Kind::RoleRequest | Kind::Review | Kind::Target | Kind::Webhook => Err(Problem::CannotBeUndone.into()),
            Kind::Unit
            | Kind::Role
            | Kind::BusinessRole
            | Kind::Application
            | Kind::Catalogue
            | Kind::Tenant
            | Kind::Client
            | Kind::Source => self.undo_definition(change),
        }
    }
}

impl NetChange {
    fn left_alone(&self, fields: Vec<String>, problem: Problem) -> LeftAlone {
        LeftAlone { subject: self.subject(), role: self.role, fields, problem }
    }
}
