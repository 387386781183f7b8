//! What happens when a source no longer has a person. The leading source disables them, and any other withdraws what
//! it gave.

use model::records::*;
use model::{Problem, Result};

use crate::directory::Entry;
use crate::users::fields::overlay;
use crate::{Transaction, View};

impl View {
    /// Whether anything would change if the acting source reported this person as gone.
    pub fn can_leave(&self, person: &Person) -> bool {
        match self.acting_source() {
            Ok(source) if !self.directory.leads(source.id, person) => {
                self.own_link(person).is_some_and(|link| !link.left)
            }
            _ => person.status != Status::Disabled,
        }
    }
}

impl Transaction {
    /// Disables one of the source's people, whatever their class. Returns false if they were disabled already, or if
    /// another source leads.
    pub fn disable_leaver(&mut self, key: &str) -> Result<bool> {
        let source = self.acting_source()?.id;
        let entry = self.directory.people.supplied(source, key).ok_or(Problem::NotFound)?.clone();
        let link = self.own_link(&entry.person).cloned().unwrap_or_default();
        if !self.directory.leads(source, &entry.person) {
            return self.attempt(|transaction| transaction.withdraw_supplied(&entry, link)).map(|_| false);
        }
        if entry.person.status == Status::Disabled {
            return Ok(false);
        }
        // The ranks may have changed since the person was last saved.
        let person = self.directory.with_link(Person::clone(&entry.person), source, link);
        let leaver = self.may_disable_as_source(&person)?;
        self.attempt(|transaction| transaction.put_status(&leaver, person, Status::Disabled, true).map(|()| true))
    }

    /// Like `disable_leaver`, for someone who is missing from a complete file.
    pub fn disable_missing(&mut self, key: &str) -> Result<bool> {
        let could_leave = self.supplied(key).is_some_and(|entry| self.can_leave(&entry.person));
        let was_active = self.disable_leaver(key)?;
        if could_leave {
            self.change_own_link(key, |link| SourceLink { missing: true, ..link })?;
        }
        Ok(was_active)
    }

    /// Keeps the person as a record, so that their history stays. They leave every group that the source may remove
    /// them from.
    pub fn delete_supplied(&mut self, key: &str) -> Result {
        self.disable_leaver(key)?;
        let entry = self.supplied(key).ok_or(Problem::NotFound)?.clone();
        for membership in self.memberships_in_groups(&entry) {
            self.leave_group(membership.role, key).ok();
        }
        self.change_own_link(key, |link| SourceLink { deleted: true, document: String::new(), ..link })
    }

    fn change_own_link(&mut self, key: &str, change: impl FnOnce(SourceLink) -> SourceLink) -> Result {
        let (source, entry) = (self.acting_source()?.id, self.supplied(key).ok_or(Problem::NotFound)?);
        let link = change(self.own_link(&entry.person).cloned().unwrap_or_default());
        let person = self.directory.with_link(Person::clone(&entry.person), source, link);
        if person.status == Status::Disabled {
            return self.put(&self.may_disable_as_source(&person)?, person);
        }
        self.put(&self.may_manage(entry)?, person)
    }

    /// Takes back the groups and extensions of a source that does not lead. Names, addresses and units stay, but are no
    /// longer its own. Returns whether anything changed.
    pub(super) fn withdraw_supplied(&mut self, entry: &Entry, link: SourceLink) -> Result<bool> {
        let (source, before) = (self.acting_source()?.id, &*entry.person);
        let extensions = link.fields.iter().filter(|field| field.starts_with("extensions."));
        let details = overlay(&before.details, &PersonDetails::default(), extensions)?;
        let memberships: Vec<&Assignment> = self.memberships_in_groups(entry).collect();
        for held in &memberships {
            let role = self.directory.roles.get(&held.role).ok_or(Problem::NotFound)?;
            self.delete(&self.may_change_assignment(entry, held, role)?, Assignment::clone(held))?;
        }
        let link = SourceLink { fields: Shared::default(), units: Shared::default(), left: true, ..link };
        let after = self.directory.with_link(before.clone(), source, link);
        if after == *before {
            return Ok(!memberships.is_empty());
        }
        let (managed, revised) = (self.may_manage(entry)?, self.with_checked_details(after, details)?);
        self.put(&managed, revised).map(|()| true)
    }
}
