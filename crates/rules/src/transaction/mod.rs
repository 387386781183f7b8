//! Deciding on changes. A proposal tries them on its own copy of the directory, and yields the only
//! kind of value that the store accepts for writing.

mod business_roles;
mod effects;

pub use effects::{Effect, NewToken, SecondFactor};

use std::collections::BTreeMap;
use std::ops::Deref;

use model::history::{Action, Change};
use model::mail::{Mail, Topic};
use model::records::contact::name_key;
use model::records::{Lmid, Origin, Person, Record, Version};
use model::{Check, Principal, Problem, Result};

use crate::directory::{Counters, Entry};
use crate::{Directory, View};

/// Changes that the rules allow, and the directory that results from them.
pub struct ChangeSet {
    principal: Principal,
    decided_at: u64,
    changes: Vec<Change>,
    effects: Vec<Effect>,
    result: Directory,
}

impl ChangeSet {
    pub fn principal(&self) -> Principal {
        self.principal
    }

    /// The revision that the decision read. The permit is void at any other.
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

    pub fn into_directory(self) -> Directory {
        self.result
    }
}

/// A view that can be changed. It keeps the rights that the actor had when it began.
pub struct Transaction {
    pub(crate) view: View,
    pub(crate) changes: Vec<Change>,
    pub(crate) effects: Vec<Effect>,
    /// The people whose business roles are yet to be re-evaluated, each as they were before.
    pub(crate) awaiting_business_roles: BTreeMap<Lmid, Option<Entry>>,
}

impl Deref for Transaction {
    type Target = View;

    fn deref(&self) -> &View {
        &self.view
    }
}

impl Transaction {
    pub fn new(view: View) -> Self {
        Self { view, changes: Vec::new(), effects: Vec::new(), awaiting_business_roles: BTreeMap::new() }
    }

    /// Runs steps that count all together or not at all, so that bulk work can go on after a refusal.
    pub fn attempt<T>(&mut self, steps: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (directory, changes, effects) = (self.view.directory.clone(), self.changes.len(), self.effects.len());
        let awaiting_business_roles = self.awaiting_business_roles.clone();
        let outcome = steps(self).and_then(|value| self.conclude().map(|()| value));
        if outcome.is_err() {
            (self.view.directory, self.awaiting_business_roles) = (directory, awaiting_business_roles);
            self.changes.truncate(changes);
            self.effects.truncate(effects);
        }
        outcome
    }

    pub fn into_change_set(mut self) -> Result<ChangeSet> {
        self.conclude()?;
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

    /// What follows every change, so that no way in can forget it.
    pub(crate) fn conclude(&mut self) -> Result {
        self.apply_business_roles()?;
        Problem::LastSuperAdministrator.unless(self.directory.lasting_super_administrators(self.now).next().is_some())
    }

    pub(crate) fn checked<T: Check>(&self, input: T) -> Result<T> {
        input.checked(self.configuration(), self.now)
    }

    /// The origin of what the actor grants.
    pub(crate) fn own_origin(&self) -> Origin {
        match self.principal {
            Principal::Person(actor) => Origin::Person(actor),
            Principal::Source(source) => Origin::Source(source),
            _ => Origin::Operator,
        }
    }

    pub(crate) fn mail(&mut self, person: &Person, topic: Topic) {
        self.effects.extend(Mail::to(person, topic).map(Effect::Send));
    }

    pub(crate) fn next_id(&mut self) -> u32 {
        let counters = &mut self.view.directory.counters;
        counters.next_id += 1;
        counters.next_id - 1
    }

    /// Creates or replaces a record. Putting what is already there is no change.
    pub(crate) fn put(&mut self, record: impl Into<Record>) {
        let record = record.into();
        let before = self.directory.find(&record.key(), record.person());
        if before.as_ref() != Some(&record) {
            let action = if before.is_some() { Action::Changed } else { Action::Created };
            self.record(action, &record, before, Some(record.clone()));
        }
    }

    pub(crate) fn delete(&mut self, record: impl Into<Record>) {
        let record = record.into();
        self.record(Action::Deleted, &record, Some(record.clone()), None);
    }

    /// A change that the history calls something more telling than "changed".
    pub(crate) fn note<T: Into<Record>>(&mut self, action: Action, before: T, after: T) {
        let after = after.into();
        self.record(action, &after, Some(before.into()), Some(after.clone()));
    }

    pub(crate) fn record(&mut self, action: Action, subject: &Record, before: Option<Record>, after: Option<Record>) {
        let (key, person) = (subject.key(), subject.person());
        if let Some(lmid) = person {
            self.awaiting_business_roles.entry(lmid).or_insert_with(|| self.view.directory.people.get(lmid).cloned());
        }
        match &after {
            Some(after) => self.view.directory.put(after.clone()),
            None => self.view.directory.remove(&key, person),
        }
        let label = self.directory.label(subject);
        self.changes.push(Change { action, before, after, key, person, label });
    }
}

/// The version after a save: refused if the sender's copy is outdated, and the same if nothing changed.
pub(crate) fn next_version(stored: Version, sent: Version, changed: bool) -> Result<Version> {
    Problem::StaleVersion.when(stored != sent)?;
    Ok(stored + Version::from(changed))
}

/// Refuses a name that one of the others has, in whatever case.
pub(crate) fn unique<'a>(field: &str, name: &str, mut others: impl Iterator<Item = &'a String>) -> Result {
    let key = name_key(name);
    Problem::NameTaken.when(others.any(|other| name_key(other) == key)).map_err(|refusal| refusal.at(field))
}
