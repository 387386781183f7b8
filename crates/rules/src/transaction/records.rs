//! Storing and deleting records. Each way to change one demands the proof of a check.

use model::Result;
use model::history::{Action, Change};
use model::records::{Keyed, Lmid, Person, Record};

use super::{ClientChange, Effect, SourceChange, Transaction};
use crate::access::proofs::{MayDelete, MayPut, demand};

impl Transaction {
    /// Creates or replaces a record. Storing an identical record counts as no change.
    pub(crate) fn put<T: Keyed + Into<Record>>(&mut self, proof: &dyn MayPut<T>, record: T) -> Result {
        demand(proof.covers(&record, &self.directory), &record)?;
        self.store(record.into());
        Ok(())
    }

    /// Replaces a record, and gives its history entry a more specific action than "changed".
    pub(crate) fn put_as<T: Keyed + Into<Record>>(
        &mut self,
        action: Action,
        proof: &dyn MayPut<T>,
        record: T,
    ) -> Result {
        demand(proof.covers(&record, &self.directory), &record)?;
        let after: Record = record.into();
        let before = self.directory.find(&after.key(), after.person());
        self.record(action, &after, before, Some(after.clone()));
        Ok(())
    }

    /// Deletes a record, and whatever is stored for it outside the directory.
    pub(crate) fn delete<T: Keyed + Into<Record>>(&mut self, proof: &dyn MayDelete<T>, record: T) -> Result {
        demand(proof.covers(&record, &self.directory), &record)?;
        self.remove(record.into());
        Ok(())
    }

    /// Deletes a duplicate, whose history stays until the person into whom it is merged is erased.
    pub(crate) fn delete_merged(&mut self, proof: &dyn MayDelete<Person>, person: Person) -> Result {
        demand(proof.covers(&person, &self.directory), &person)?;
        self.effects.push(Effect::EndAccount(person.lmid));
        let record = Record::from(person);
        self.record(Action::Deleted, &record, Some(record.clone()), None);
        Ok(())
    }

    /// Writes a history entry about a stored record, and leaves the record as it is.
    pub(crate) fn log(&mut self, action: Action, record: &impl Keyed) {
        self.log_about(action, record, None);
    }

    /// The same for an assignment, which is found through its `holder`.
    pub(crate) fn log_about(&mut self, action: Action, record: &impl Keyed, holder: Option<Lmid>) {
        if let Some(stored) = self.directory.find(&record.key(), holder) {
            self.record(action, &stored, Some(stored.clone()), Some(stored.clone()));
        }
    }

    pub(super) fn store(&mut self, record: Record) {
        let before = self.directory.find(&record.key(), record.person());
        if before.as_ref() != Some(&record) {
            let action = if before.is_some() { Action::Changed } else { Action::Created };
            self.record(action, &record, before, Some(record.clone()));
        }
    }

    pub(super) fn remove(&mut self, record: Record) {
        let (action, effect) = match &record {
            Record::Person(person) => {
                self.effects.extend(person.merged.iter().copied().map(Effect::Erase));
                (Action::Erased, Some(Effect::Erase(person.lmid)))
            }
            Record::Source(source) => (Action::Deleted, Some(Effect::Source(source.id, SourceChange::Forget))),
            Record::Client(client) => (Action::Deleted, Some(Effect::Client(client.id, ClientChange::Reset))),
            Record::Target(_) | Record::Webhook(_) => (Action::Deleted, Some(Effect::ForgetConnection(record.key()))),
            Record::Tenant(tenant) => (Action::Deleted, Some(Effect::Logo(tenant.id, None))),
            Record::Application(_)
            | Record::Role(_)
            | Record::BusinessRole(_)
            | Record::Catalogue(_)
            | Record::Unit(_)
            | Record::RoleRequest(_)
            | Record::Review(_)
            | Record::Assignment(_) => (Action::Deleted, None),
        };
        if let Record::Unit(unit) = &record {
            self.view.directory.retire_unit(unit.id.clone(), unit.version);
        }
        self.record(action, &record, Some(record.clone()), None);
        self.effects.extend(effect);
    }

    fn record(&mut self, action: Action, subject: &Record, before: Option<Record>, after: Option<Record>) {
        let (key, person) = (subject.key(), subject.person());
        let after = after.map(|after| self.with_derived_fields(before.as_ref(), after));
        let after = after.map(|after| self.with_manager_choice(before.as_ref(), after));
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
