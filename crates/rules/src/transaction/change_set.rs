//! The outcome of a transaction, which is the only thing that the store commits.

use model::Principal;
use model::history::Change;

use super::Effect;
use crate::directory::Counters;
use crate::{Directory, View};

/// Changes that the rules allow, and the directory that results from them.
pub struct ChangeSet {
    pub(super) principal: Principal,
    pub(super) decided_at: u64,
    pub(super) changes: Vec<Change>,
    pub(super) effects: Vec<Effect>,
    pub(super) result: Directory,
}

impl View {
    /// The same actor's view of the directory as it would be with these changes, for a preview of several commits.
    pub fn after(self, change_set: ChangeSet) -> Self {
        Self { directory: change_set.result, ..self }
    }
}

impl ChangeSet {
    pub fn principal(&self) -> Principal {
        self.principal
    }

    /// The revision that the transaction read. The commit fails if the store is at any other revision.
    pub fn decided_at(&self) -> u64 {
        self.decided_at
    }

    pub fn counters(&self) -> Counters {
        self.result.counters
    }

    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub fn effects(&self) -> &[Effect] {
        &self.effects
    }

    pub(crate) fn directory(&self) -> &Directory {
        &self.result
    }

    pub fn into_directory(self) -> Directory {
        self.result
    }
}
