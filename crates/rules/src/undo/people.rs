//! Undoing a change to a person's record.

use model::check::Checker;
use model::history::Action;
use model::records::*;
use model::{Permission, Principal, Problem, Result};

use super::net_change::{Commit, NetChange, Restored, decides_access};
use crate::Transaction;
use crate::directory::Entry;

/// What people do for themselves, what belongs to their credentials, and exceptions, which have checks of their own.
const FINAL_FIELDS: [&str; 12] = [
    "deputy",
    "exclusions",
    "segregation_exceptions",
    "on_hold",
    "must_change_password",
    "policy",
    "policy_accepted_at",
    "erasure_requested_at",
    "link",
    "merged",
    "unvalidated_email",
    "invitation_due",
];
/// Bookkeeping that follows other fields. It is set back with them, and not listed if it has changed since.
const FOLLOWING_FIELDS: [&str; 3] = ["supply", "left_on", "role_check"];

/// What a move, a leaving or a return has set. It stays if that is not undone in full.
const CONSEQUENCES: [&str; 4] = ["role_check", "left_on", "supply.left", "supply.missing"];

fn is_among(names: &[&str], field: &str) -> bool {
    names.contains(&field) || field.split('.').next().is_some_and(|name| names.contains(&name))
}

impl Transaction {
    pub(super) fn undo_person(&mut self, commit: &Commit, change: &NetChange) -> Result<Vec<String>> {
        let lmid = change.person.ok_or(Problem::CannotBeUndone)?;
        Problem::GoneSince.when(self.is_erased(lmid))?;
        let (entry, is_by_source) = (self.person(lmid)?.clone(), matches!(commit.author, Some(Principal::Source(_))));
        if change.is_creation {
            return self.take_back(&entry, change).map(|()| Vec::new());
        }
        Problem::CannotBeUndone.when(change.fields.keys().all(|field| is_among(&FINAL_FIELDS, field)))?;
        let current = Record::Person(entry.person.clone());
        let is_wanted = |field: &str| !is_among(&FINAL_FIELDS, field);
        let Restored { mut record, mut changed_since } = change.restored(&current, is_wanted)?;
        if changed_since.iter().any(|field| decides_access(Kind::Person, field)) {
            record = change.restored(&current, |field| is_wanted(field) && !is_among(&CONSEQUENCES, field))?.record;
        }
        let Record::Person(restored) = record else { return Err(Problem::CannotBeUndone.into()) };
        if restored != entry.person {
            self.restore_person(&entry, Person::clone(&restored), is_by_source)?;
        }
        changed_since.retain(|field| !is_among(&FOLLOWING_FIELDS, field));
        Ok(changed_since)
    }

    /// Disables someone whom the change created. If their source lists them again, that enables them.
    fn take_back(&mut self, entry: &Entry, change: &NetChange) -> Result {
        let (mut person, managed) = (Person::clone(&entry.person), self.may_disable(entry)?);
        if person.status == Status::Disabled {
            return Ok(());
        }
        let Record::Person(created) = change.created_record()? else { return Err(Problem::CannotBeUndone.into()) };
        let is_untouched = (&created.details, &created.units) == (&person.details, &person.units);
        Problem::ChangedSince.unless(is_untouched && person.status_override.is_none())?;
        person.status = Status::Disabled;
        if let Some(link) = &mut person.source_link {
            (link.left, link.missing, person.left_on) = (true, true, Some(self.today()));
        }
        self.shut_out(&managed, &person)?;
        self.put(&managed, person)
    }

    /// Runs the checks of each ordinary action that it would take to make the person so again.
    fn restore_person(&mut self, entry: &Entry, mut restored: Person, is_by_source: bool) -> Result {
        let (current, managed) = (&*entry.person, self.may_manage(entry)?);
        Problem::CannotBeUndone
            .when(restored.status == Status::PendingConfirmation && current.status != restored.status)?;
        self.may_restore_links(current, &restored)?;
        // Whoever may import may also take back what a source has delivered.
        if !(is_by_source && self.allows(Permission::System)) {
            self.check_source_fields_unchanged(current, &restored.details)?;
        }
        for unit in restored.units.symmetric_difference(&current.units) {
            let found = self.unit(unit).map_err(|refusal| refusal.at("units"))?;
            if restored.units.contains(unit) {
                self.may_take_members(found).map_err(|refusal| refusal.at("units"))?;
            }
        }
        match (current.status, restored.status) {
            (before, after) if before == after => {}
            (_, Status::Disabled) => self.may_disable(entry).and_then(|_| self.shut_out(&managed, &restored))?,
            _ => self.may_enable(entry).map(drop)?,
        }
        self.may_change_activity(entry, &restored)?;
        if restored.status_override != current.status_override {
            restored.status_override.iter().try_for_each(|set| self.may_keep_active(entry, set))?;
        }
        if restored.role_check != current.role_check {
            self.may_change_roles_of(entry)?;
        }

        let mut details = std::mem::replace(&mut restored.details, current.details.clone());
        let mut checker = Checker::new(self.configuration(), self.now);
        details.check_for_source(&mut checker);
        checker.finish()?;
        let grants = std::mem::replace(&mut restored.business_roles, current.business_roles.clone());
        let revised = self.with_checked_details(restored, details)?;
        let is_move = !revised.units.is_subset(&current.units) && !current.units.is_subset(&revised.units);
        self.without_new_conflict(current.lmid, |transaction| match is_move {
            true => transaction.put_as(Action::Moved, &managed, revised),
            false => transaction.put(&managed, revised),
        })?;
        self.restore_manual_grants(current, &grants)
    }

    fn may_restore_links(&self, current: &Person, restored: &Person) -> Result {
        let keys = |person: &Person| {
            person.source_links().map(|(source, link)| (source, link.key.clone())).collect::<Vec<_>>()
        };
        if keys(current) == keys(restored) {
            return Ok(());
        }
        self.require(Permission::System)?;
        keys(restored).into_iter().try_for_each(|(source, key)| {
            let is_taken =
                self.directory.people.supplied(source, &key).is_some_and(|other| other.person.lmid != current.lmid);
            self.source(source).and(Problem::SourceKeyTaken.when(is_taken))
        })
    }

    fn restore_manual_grants(&mut self, current: &Person, grants: &[ManualGrant]) -> Result {
        let now = self.now;
        for grant in current.business_roles.iter().filter(|grant| !grants.contains(grant)) {
            self.withdraw_business_role(current.lmid, grant.business_role)?;
        }
        let mut missing =
            grants.iter().filter(|grant| !current.business_roles.contains(grant) && !grant.validity().has_ended(now));
        missing.try_for_each(|grant| self.restore_manual_grant(current.lmid, grant.business_role, grant.validity()))
    }
}
