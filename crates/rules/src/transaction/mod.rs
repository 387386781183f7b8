//! Deciding on changes. A transaction tries them on its own copy of the directory, and ends in a [`ChangeSet`].
//!
//! Its fields are private to this folder, so an area can change something only through a method that demands a proof.

mod business_roles;
mod change_set;
mod effects;
mod leaving;
mod manager_choice;
mod reasons;
mod records;
mod validation;

use std::collections::BTreeMap;
use std::ops::Deref;

pub use change_set::ChangeSet;
pub use effects::{ClientChange, Effect, NewPasskey, NewToken, SecondFactor, SignInChange, SourceChange};
use model::history::Change;
use model::records::{Lmid, Origin};
use model::{Principal, Problem, Result};
pub use validation::checked_secret;
pub(crate) use validation::{next_version, unique};

use crate::View;
use crate::directory::Entry;

/// A view that can be changed. It keeps the rights that the actor had when it began.
pub struct Transaction {
    view: View,
    changes: Vec<Change>,
    effects: Vec<Effect>,
    /// The people whose business roles are yet to be re-evaluated, each as they were before.
    awaiting_business_roles: BTreeMap<Lmid, Option<Entry>>,
}

impl Deref for Transaction {
    type Target = View;

    fn deref(&self) -> &View {
        &self.view
    }
}

impl Transaction {
    pub fn new(view: View) -> Self {
        let view = view.for_administering();
        Self { view, changes: Vec::new(), effects: Vec::new(), awaiting_business_roles: BTreeMap::new() }
    }

    /// Runs the steps, and rolls all of them back if one is refused. The transaction can then go on, as bulk work
    /// needs.
    pub fn attempt<T>(&mut self, steps: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (directory, changes, effects) = (self.view.directory.clone(), self.changes.len(), self.effects.len());
        let awaiting_business_roles = self.awaiting_business_roles.clone();
        let outcome = steps(self).and_then(|value| self.finish_step().map(|()| value));
        if outcome.is_err() {
            (self.view.directory, self.awaiting_business_roles) = (directory, awaiting_business_roles);
            self.changes.truncate(changes);
            self.effects.truncate(effects);
        }
        outcome
    }

    pub fn into_change_set(mut self) -> Result<ChangeSet> {
        self.finish_step()?;
        let mut result = self.view.directory;
        let decided_at = result.counters.revision;
        if !self.changes.is_empty() {
            result.counters.revision += 1;
        }
        Ok(ChangeSet {
            principal: self.view.principal,
            decided_at,
            changes: self.changes,
            effects: self.effects,
            result,
        })
    }

    /// Applies business roles to the changed people, and checks that a super administrator remains. Every transaction
    /// ends with this, so no caller can forget it.
    fn finish_step(&mut self) -> Result {
        self.apply_business_roles()?;
        Problem::LastSuperAdministrator.unless(self.directory.lasting_super_administrators(self.now).next().is_some())
    }

    /// The origin of what the actor grants.
    pub(crate) fn own_origin(&self) -> Origin {
        match self.principal {
            Principal::Person(actor) => Origin::Person(actor),
            Principal::Source(source) => Origin::Source(source),
            _ => Origin::Operator,
        }
    }

    /// The changes so far.
    pub(crate) fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub fn change_count(&self) -> usize {
        self.changes.len()
    }

    pub(crate) fn next_lmid(&mut self) -> Lmid {
        let counters = &mut self.view.directory.counters;
        counters.next_lmid += 1;
        Lmid(counters.next_lmid - 1)
    }

    pub(crate) fn next_id(&mut self) -> u32 {
        let counters = &mut self.view.directory.counters;
        counters.next_id += 1;
        counters.next_id - 1
    }
}
