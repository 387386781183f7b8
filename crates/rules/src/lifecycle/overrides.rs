//! Keeping a person active or inactive until a day, whatever their source says.

use model::records::*;
use model::{Problem, Result};

use crate::directory::Entry;
use crate::{Transaction, View};

impl View {
    /// Whether an administrator or a source has disabled the person, and no override keeps them active.
    pub fn is_disabled(&self, person: &Person) -> bool {
        person.status == Status::Disabled && self.inactive_reason(person).is_some()
    }

    pub fn may_override(&self, entry: &Entry) -> Result {
        self.may_manage(entry)?;
        Problem::NothingToOverride.when(entry.person.source_link.is_none())?;
        Problem::DisabledByHand.when(entry.person.is_disabled_by_hand())
    }

    /// An override may add no day yet, and still outlast a last day that the source delivers later.
    pub(crate) fn may_keep_active(&self, entry: &Entry, set: &StatusOverride) -> Result {
        if set.active {
            Problem::OwnDates.when(self.is_someone_else(entry).is_err())?;
            self.may_enable(entry)?;
        }
        Ok(())
    }
}

impl Transaction {
    /// With `None`, the source's dates and status count again.
    pub fn set_override(&mut self, lmid: Lmid, set: Option<StatusOverride>) -> Result {
        let entry = self.person(lmid)?;
        let managed = self.may_manage(entry)?;
        let set = set.map(|set| self.may_override(entry).and_then(|()| self.checked(set))).transpose()?;
        if set.as_ref().is_some_and(|set| set.until < self.today()) {
            return Err(Problem::AlreadyEnded.at("until"));
        }
        let person = Person { status_override: set.map(Box::new), ..Person::clone(&entry.person) };
        self.may_change_activity(entry, &person)?;
        person.status_override.iter().try_for_each(|set| self.may_keep_active(entry, set))?;
        let entry = entry.clone();
        self.attempt(|transaction| {
            let person = transaction.after_return(&managed, &entry, person)?;
            transaction.put(&managed, person)
        })
    }
}
