//! What a source does to its people.

use std::collections::BTreeSet;

use model::check::Checker;
use model::history::Action;
use model::records::*;
use model::source_records::{SourceRecord, UnitPlacement};
use model::{Principal, Problem, Result};

use crate::Transaction;
use crate::directory::Entry;
use crate::transaction::{SecondFactor, SignInChange};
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

#[derive(Clone, Copy)]
pub(super) enum NameCheck {
    Now,
    /// The caller checks that the sign-in names are unique once several people have been changed.
    Afterwards,
}

impl Transaction {
    pub fn import_person(&mut self, record: SourceRecord) -> Result<ImportOutcome> {
        self.import_with(record, NameCheck::Now)
    }

    pub(super) fn import_with(&mut self, record: SourceRecord, names: NameCheck) -> Result<ImportOutcome> {
        let (key, enabled) = (record.key.clone(), record.enabled);
        let (outcome, was_active) = self.attempt(|transaction| {
            let is_matched = transaction.link_match(&record)?;
            let known = transaction.directory.people.supplied(transaction.acting_source()?.id, &key).cloned();
            let Some(entry) = known else { return Ok((transaction.create_from_source(record)?, false)) };
            let outcome = transaction.update_from_source(&entry, record, names)?;
            let was_active = transaction.inactive_reason(&entry.person).is_none();
            Ok((if is_matched { ImportOutcome::Updated } else { outcome }, was_active))
        })?;
        let is_disabled = enabled == Some(false) && self.disable_leaver(&key)?;
        Ok(match outcome {
            _ if was_active && !self.is_supplied_active(&key) => ImportOutcome::Disabled,
            ImportOutcome::Unchanged if is_disabled => ImportOutcome::Updated,
            outcome => outcome,
        })
    }

    /// Checks and tidies the delivered record, frees its sign-in names from deleted people, and builds its link to the
    /// source. The record needs no sign-in name if the person has `present_name`.
    fn source_link_of(&mut self, record: &mut SourceRecord, present_name: &str) -> Result<SourceLink> {
        let (mut checker, borrows_name) =
            (Checker::new(self.configuration(), self.now), record.details.sign_in_name().is_empty());
        if borrows_name {
            present_name.clone_into(&mut record.details.username);
        }
        record.details.check_for_source(&mut checker);
        checker.finish()?;
        if borrows_name {
            record.details.username.clear();
        }
        for (_, name) in record.details.sign_in_names() {
            self.take_name_from_deleted(name, &record.key)?;
        }
        let delivered = changed_fields(&PersonDetails::default(), &record.details);
        Ok(SourceLink {
            key: record.key.clone(),
            fields: BTreeSet::from_iter(delivered).into(),
            units: self.units_at(&record.placement)?.into(),
            document: std::mem::take(&mut record.document),
            awaited_manager: record.awaited_manager.take(),
            ..SourceLink::default()
        })
    }

    /// A username wins over the address of another of the source's people, such as an administrator's second account.
    pub fn yield_address(&mut self, username: &str, key: &str) -> Result {
        let is_only_address = |entry: &&Entry| {
            let PersonDetails { username: own, .. } = &entry.person.details;
            let owns_address =
                self.own_link(&entry.person).is_some_and(|link| link.key != key && link.fields.contains("email"));
            owns_address && !own.is_empty() && contact::name_key(own) != contact::name_key(username)
        };
        let Some(entry) = self.supplied_signing_in_as(username).filter(is_only_address).cloned() else { return Ok(()) };
        let (managed, details) =
            (self.may_manage(&entry)?, PersonDetails { email: String::new(), ..entry.person.details.clone() });
        let revised = self.with_checked_details(Person::clone(&entry.person), details)?;
        self.put(&managed, revised)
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
        let (source, source_link) = (self.acting_source()?.id, self.source_link_of(&mut record, "")?);
        if let Some(entry) = record.details.sign_in_names().find_map(|(_, name)| self.supplied_signing_in_as(name)) {
            return Err(Problem::KeyChanged { lmid: entry.person.lmid }.into());
        }
        self.check_names_and_tenant(&record.details, None)?;
        source_link.units.iter().try_for_each(|unit| self.takes_members(unit))?;
        let SourceRecord { uuid, details, password_hash, .. } = record;
        let must_change_password = record.must_change_password && password_hash.is_some();
        self.insert_person(
            &self.as_source()?,
            NewPerson { uuid, details, units: BTreeSet::clone(&source_link.units), password_hash, machine_of: None },
            source,
            Some(source_link),
        )?;
        self.complete_sign_in(&record.key, record.authenticator_key, must_change_password)?;
        if record.enabled == Some(false) {
            self.disable_leaver(&record.key)?;
        }
        Ok(ImportOutcome::Created)
    }

    /// Call this in the commit that stores the password, so that there is no moment in which it is enough on its own.
    fn complete_sign_in(&mut self, key: &str, authenticator_key: Option<Secret>, must_change_password: bool) -> Result {
        let Some(entry) = self.supplied(key).filter(|_| authenticator_key.is_some() || must_change_password) else {
            return Ok(());
        };
        let editable = self.may_change_sign_in(entry).map_err(|refusal| refusal.at("password"))?;
        let must_change_password = must_change_password || entry.person.must_change_password;
        let person = Person { must_change_password, ..Person::clone(&entry.person) };
        self.put(&editable, person.clone())?;
        let Some(key) = authenticator_key else { return Ok(()) };
        let factor = SecondFactor { key, last_step: 0, recovery_hashes: Vec::new() };
        self.change_sign_in(&editable, SignInChange::StoreSecondFactor(factor));
        self.put_as(Action::SecondFactorSet, &editable, Person { has_second_factor: true, ..person })
    }

    fn update_from_source(
        &mut self,
        entry: &Entry,
        mut record: SourceRecord,
        names: NameCheck,
    ) -> Result<ImportOutcome> {
        let (source, before) = (self.acting_source()?.id, &*entry.person);
        let (supplied, leads) =
            (before.link_to(source).cloned().unwrap_or_default(), self.directory.leads(source, before));
        let is_past_last_day = record.details.has_left_by(self.today());
        let returns = supplied.left && record.enabled.unwrap_or(supplied.missing) && !is_past_last_day;
        if !leads && (record.enabled == Some(false) || is_past_last_day || (supplied.left && !returns)) {
            let has_changed = self.withdraw_supplied(entry, SourceLink { document: record.document, ..supplied })?;
            return Ok(if has_changed { ImportOutcome::Updated } else { ImportOutcome::Unchanged });
        }
        let keeps_units = !is_mentioned(&record, "units");
        let mut placing = before.source_links().filter(|(other, link)| *other != source && !link.units.is_empty());
        if keeps_units || placing.any(|(other, _)| !self.directory.takes_field(source, "units", other)) {
            record.placement = UnitPlacement::Units(Vec::new());
        }
        record.details = self.details_to_take(&record, before, &supplied)?;
        if !leads {
            // Only the leading source decides when a person is active.
            record.details = overlay(&record.details, &PersonDetails::default(), &DAY_FIELDS.map(str::to_owned))?;
        }
        // A rehire that is planned for after the last day must not end the present employment early.
        let is_at_work = before.details.reason_on(self.today()) != Some(InactiveReason::NotStarted);
        let PersonDetails { first_day, last_day, .. } = &mut record.details;
        first_day.take_if(|first| is_at_work && last_day.is_some_and(|last| last < *first));
        let mut source_link = self.source_link_of(&mut record, before.details.sign_in_name())?;
        // A move by hand stands for as long as the source names the place that the person has left.
        let is_overruled = |units: &BTreeSet<UnitId>| {
            !units.is_empty() && units.is_subset(&supplied.units) && units.is_disjoint(&before.units)
        };
        if keeps_units || is_overruled(&source_link.units) {
            source_link.units.clone_from(&supplied.units);
        }
        source_link.left = supplied.left && !returns;

        let details = overlay(&before.details, &record.details, supplied.fields.union(&source_link.fields))?;
        Problem::SignInNameRequired.when(details.sign_in_name().is_empty()).map_err(|refusal| refusal.at("email"))?;
        let after = self.placed(before, &supplied.units, &source_link.units)?;
        let mut after = self.directory.with_link(after, source, source_link);
        let password_hash = record.password_hash.filter(|_| !before.has_password);
        let authenticator_key = record.authenticator_key.filter(|_| !before.has_any_second_factor());
        let must_change_password = record.must_change_password && password_hash.is_some();
        if after == *before && details == before.details && password_hash.is_none() && authenticator_key.is_none() {
            return Ok(ImportOutcome::Unchanged);
        }

        if returns && leads {
            (after.status, after.left_on) = (Status::Active, None);
        }
        let revised = match names {
            NameCheck::Now => self.with_checked_details(after, details),
            NameCheck::Afterwards => self.with_details_checked_by(after, details, |transaction, details, _| {
                transaction.tenant_exists(details.tenant)
            }),
        }?;
        let delivered = self.may_deliver(entry, &revised)?;
        let is_back = self.directory.is_leaver(before, self.now) && !self.directory.is_leaver(&revised, self.now);
        let revised = self.after_return(&delivered, entry, self.after_move(entry, revised))?;
        self.put(&delivered, revised.clone())?;
        if let Some(hash) = password_hash {
            let editable = self.may_change_sign_in(entry).map_err(|refusal| refusal.at("password"))?;
            self.store_password(&editable, revised, hash)?;
        }
        self.complete_sign_in(&record.key, authenticator_key, must_change_password)?;
        Ok(if is_back { ImportOutcome::EnabledAgain } else { ImportOutcome::Updated })
    }

    /// The delivered details, with the source's earlier values for the fields that the record does not mention, and
    /// without the fields that another source owns.
    fn details_to_take(&self, record: &SourceRecord, person: &Person, supplied: &SourceLink) -> Result<PersonDetails> {
        if record.limited_to.is_none() && record.left_out.is_empty() && person.other_sources.is_empty() {
            return Ok(record.details.clone());
        }
        let unmentioned = supplied.fields.iter().filter(|field| !is_mentioned(record, field));
        let mut details = overlay(&record.details, &person.details, unmentioned)?;
        // The key is used as the username only if there is no other sign-in name.
        if !is_mentioned(record, "username") && !supplied.fields.contains("username") && !details.email.is_empty() {
            details.username.clear();
        }
        let source = self.acting_source()?.id;
        let others = person.source_links().filter(|(other, _)| *other != source);
        let foreign = others.flat_map(|(other, link)| {
            link.fields.iter().filter(move |field| !self.directory.takes_field(source, field, other))
        });
        overlay(&details, &PersonDetails::default(), foreign)
    }

    /// The person in the units that the source names now, and no longer in those that any source named before.
    fn placed(&self, person: &Person, earlier: &BTreeSet<UnitId>, units: &BTreeSet<UnitId>) -> Result<Person> {
        let (mut placed, source) = (person.clone(), self.acting_source()?.id);
        let mut earlier_of_all = earlier.clone();
        let leading = placed.source_link.iter_mut().filter(|_| person.source != source);
        let others =
            placed.other_sources.iter_mut().filter(|other| other.source != source).map(|other| &mut other.link);
        for link in leading.chain(others).filter(|link| !units.is_empty() && !link.units.is_empty()) {
            earlier_of_all.extend(std::mem::take(&mut link.units).iter().cloned());
        }
        placed.units.retain(|unit| units.contains(unit) || !earlier_of_all.contains(unit));
        for unit in units.difference(earlier).filter(|unit| !person.units.contains(*unit)) {
            self.takes_members(unit)?;
            placed.units.insert(unit.clone());
        }
        Ok(placed)
    }

    fn takes_members(&self, unit: &UnitId) -> Result {
        let unit = self.directory.tree.get(unit).ok_or_else(|| Problem::UnknownReference.at("unit"))?;
        self.may_take_members(unit).map_err(|refusal| refusal.at("unit"))
    }
}

fn is_mentioned(record: &SourceRecord, field: &str) -> bool {
    record.limited_to.as_ref().is_none_or(|mentioned| mentioned.contains(field)) && !record.left_out.contains(field)
}
