//! What a source does to its people.

use std::collections::BTreeSet;

use model::check::Checker;
use model::records::*;
use model::source_records::{SourceRecord, UnitPlacement};
use model::{Principal, Problem, Result};

use crate::Transaction;
use crate::directory::Entry;
use crate::users::NewPerson;
use crate::users::fields::{changed_fields, overlay};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportOutcome {
    Created,
    Updated,
    EnabledAgain,
    Unchanged,
    Disabled,
}

impl Transaction {
    pub fn import_person(&mut self, record: SourceRecord) -> Result<ImportOutcome> {
        let (key, enabled) = (record.key.clone(), record.enabled);
        let known = self.directory.people.supplied(self.acting_source()?.id, &key).cloned();
        let Some(entry) = known else { return self.attempt(|transaction| transaction.create_from_source(record)) };
        let outcome = self.attempt(|transaction| transaction.update_from_source(&entry, record))?;
        Ok(if enabled == Some(false) && self.disable_leaver(&key)? { ImportOutcome::Disabled } else { outcome })
    }

    /// Checks and tidies the delivered record, frees its sign-in names from deleted people, and builds its link to the
    /// source.
    fn source_link_of(&mut self, record: &mut SourceRecord) -> Result<SourceLink> {
        let mut checker = Checker::new(self.configuration(), self.now);
        record.details.check_for_source(&mut checker);
        checker.finish()?;
        for (_, name) in record.details.sign_in_names() {
            self.take_name_from_deleted(name, &record.key)?;
        }
        let delivered = changed_fields(&PersonDetails::default(), &record.details);
        Ok(SourceLink {
            key: record.key.clone(),
            fields: BTreeSet::from_iter(delivered).into(),
            units: self.units_at(&record.placement)?.into(),
            document: std::mem::take(&mut record.document),
            ..SourceLink::default()
        })
    }

    /// Renames a deleted person who has this sign-in name. The newcomer is somebody else, and must not inherit their
    /// roles.
    fn take_name_from_deleted(&mut self, name: &str, key: &str) -> Result {
        let is_other = |source_link: &SourceLink| source_link.deleted && source_link.key != key;
        let is_deleted = |owner: &Person| {
            self.principal == Principal::Source(owner.source) && owner.source_link.as_ref().is_some_and(is_other)
        };
        let Some(owner) = self.owner_of(name).filter(is_deleted) else { return Ok(()) };
        let details = PersonDetails {
            username: format!("deleted-{}", owner.lmid),
            email: String::new(),
            ..owner.details.clone()
        };
        let renamed = self.with_checked_details(owner, details).map_err(|_| Problem::SignInNameTaken.at("username"))?;
        self.put(&self.may_disable_as_source(&renamed)?, renamed)
    }

    fn create_from_source(&mut self, mut record: SourceRecord) -> Result<ImportOutcome> {
        let (source, source_link) = (self.acting_source()?.id, self.source_link_of(&mut record)?);
        if let Some(entry) = record.details.sign_in_names().find_map(|(_, name)| self.supplied_signing_in_as(name)) {
            return Err(Problem::KeyChanged { lmid: entry.person.lmid }.into());
        }
        self.check_names_and_tenant(&record.details, None)?;
        source_link.units.iter().try_for_each(|unit| self.takes_members(unit))?;
        let SourceRecord { uuid, details, password_hash, .. } = record;
        self.insert_person(
            &self.as_source()?,
            NewPerson { uuid, details, units: BTreeSet::clone(&source_link.units), password_hash },
            source,
            Some(source_link),
        )?;
        if record.enabled == Some(false) {
            self.disable_leaver(&record.key)?;
        }
        Ok(ImportOutcome::Created)
    }

    fn update_from_source(&mut self, entry: &Entry, mut record: SourceRecord) -> Result<ImportOutcome> {
        let before = &*entry.person;
        let supplied = before.source_link.clone().unwrap_or_default();
        let mentioned = record.limited_to.take();
        if mentioned.as_ref().is_some_and(|mentioned| !mentioned.contains("units")) {
            record.placement = UnitPlacement::Units(Vec::new());
        }
        if let Some(mentioned) = &mentioned {
            record.details = with_earlier_values(&record.details, mentioned, before)?;
        }
        let mut source_link = self.source_link_of(&mut record)?;
        if mentioned.is_some_and(|mentioned| !mentioned.contains("units")) {
            source_link.units.clone_from(&supplied.units);
        }
        let returns = supplied.left && record.enabled.unwrap_or(supplied.missing);
        source_link.left = supplied.left && !returns;

        let mut after = before.clone();
        let details = overlay(&before.details, &record.details, supplied.fields.union(&source_link.fields))?;
        after.units.retain(|unit| source_link.units.contains(unit) || !supplied.units.contains(unit));
        for unit in source_link.units.difference(&supplied.units).filter(|unit| !before.units.contains(*unit)) {
            self.takes_members(unit)?;
            after.units.insert(unit.clone());
        }
        after.source_link = Some(source_link);
        let password_hash = record.password_hash.filter(|_| !before.has_password);
        if after == *before && details == before.details && password_hash.is_none() {
            return Ok(ImportOutcome::Unchanged);
        }

        let managed = self.may_manage(entry)?;
        if returns {
            self.may_enable(entry)?;
            after.status = Status::Active;
        }
        let revised = self.with_checked_details(after, details)?;
        self.put(&managed, revised.clone())?;
        if let Some(hash) = password_hash {
            self.store_password(&self.may_change_sign_in(entry)?, revised, hash)?;
        }
        Ok(if returns { ImportOutcome::EnabledAgain } else { ImportOutcome::Updated })
    }

    /// Disables one of the source's people, whatever their class. Returns false if they were disabled already.
    pub fn disable_leaver(&mut self, key: &str) -> Result<bool> {
        let entry = self.directory.people.supplied(self.acting_source()?.id, key).ok_or(Problem::NotFound)?;
        let person = Person::clone(&entry.person);
        if person.status == Status::Disabled {
            return Ok(false);
        }
        let leaver = self.may_disable_as_source(&person)?;
        self.attempt(|transaction| transaction.put_status(&leaver, person, Status::Disabled, true).map(|()| true))
    }

    /// Like `disable_leaver`, for someone who is missing from a complete file.
    pub fn disable_missing(&mut self, key: &str) -> Result<bool> {
        let was_active = self.disable_leaver(key)?;
        let mut person = Person::clone(&self.supplied(key).ok_or(Problem::NotFound)?.person);
        if was_active && let Some(source_link) = &mut person.source_link {
            source_link.missing = true;
            self.put(&self.may_disable_as_source(&person)?, person)?;
        }
        Ok(was_active)
    }

    /// Keeps the person as a disabled record, so that their history stays. They leave every group that the source may
    /// remove them from.
    pub fn delete_supplied(&mut self, key: &str) -> Result {
        self.disable_leaver(key)?;
        let entry = self.supplied(key).ok_or(Problem::NotFound)?.clone();
        for membership in self.memberships_in_groups(&entry) {
            self.leave_group(membership.role, key).ok();
        }
        let mut person = Person::clone(&self.supplied(key).ok_or(Problem::NotFound)?.person);
        person.source_link =
            person.source_link.map(|source_link| SourceLink { deleted: true, document: String::new(), ..source_link });
        self.put(&self.may_disable_as_source(&person)?, person)
    }

    fn takes_members(&self, unit: &UnitId) -> Result {
        let unit = self.directory.tree.get(unit).ok_or_else(|| Problem::UnknownReference.at("unit"))?;
        self.may_take_members(unit).map_err(|refusal| refusal.at("unit"))
    }
}

/// `delivered`, with the source's earlier values for the fields that this delivery does not mention.
fn with_earlier_values(
    delivered: &PersonDetails,
    mentioned: &BTreeSet<String>,
    person: &Person,
) -> Result<PersonDetails> {
    let owned = person.source_link.iter().flat_map(|source_link| &source_link.fields);
    let unmentioned: BTreeSet<&String> = owned.filter(|field| !mentioned.contains(*field)).collect();
    let mut details = overlay(delivered, &person.details, unmentioned.iter().copied())?;
    // The key is used as the username only if there is no other sign-in name.
    if !mentioned.contains("username") && !unmentioned.contains(&"username".to_owned()) && !details.email.is_empty() {
        details.username.clear();
    }
    Ok(details)
}
