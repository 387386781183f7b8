//! Creating and editing people, their status and their memberships.

use std::collections::BTreeSet;

use model::check::Checker;
use model::history::Action;
use model::mail::Topic;
use model::records::contact::other_spelling;
use model::records::*;
use model::{Permission, Problem, Refusal, Result};

use super::fields::{at_changed_day, changed_fields};
use crate::access::proofs::{ControlsSignIn, MayPut};
use crate::transaction::{SignInChange, next_version};
use crate::{Directory, Transaction};

#[derive(Clone, Debug, Default)]
pub struct NewPerson {
    /// Passed in, since this crate has no source of randomness.
    pub uuid: String,
    pub details: PersonDetails,
    pub units: BTreeSet<UnitId>,
    pub password_hash: Option<Secret>,
    pub machine_of: Option<ClientId>,
}

/// This transaction has just created the person. They get the roles that everyone gets, and their first way to sign in.
pub(crate) struct Created(Lmid);

impl ControlsSignIn for Created {
    fn person(&self) -> Lmid {
        self.0
    }
}

impl MayPut<Assignment> for Created {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        (assignment.person, assignment.origin) == (self.0, Origin::System)
    }
}

impl Transaction {
    pub fn create_person(&mut self, mut new: NewPerson) -> Result<Lmid> {
        self.require(Permission::People)?;
        if new.password_hash.is_some() {
            self.require(Permission::CreateWithPassword).map_err(|refusal| refusal.at("password"))?;
        }
        let mut checker = Checker::new(self.configuration(), self.now);
        new.details.check_new(&mut checker);
        checker.finish()?;
        let creatable = self.may_create_person(&new.units)?;
        self.check_names_and_tenant(&new.details, None)?;
        self.attempt(|transaction| {
            Ok(transaction.insert_person(&creatable, new, SourceId::REGISTRATION, None)?.person())
        })
    }

    pub(crate) fn insert_person(
        &mut self,
        proof: &dyn MayPut<Person>,
        new: NewPerson,
        source: SourceId,
        source_link: Option<SourceLink>,
    ) -> Result<Created> {
        self.check_manager(None, new.details.manager)?;
        let lmid = self.next_lmid();
        let invites = self.directory.sources.get(&source).is_some_and(|source| source.details.invites_joiners);
        let is_joiner = new.details.reason_on(self.today()) == Some(InactiveReason::NotStarted);
        let person = Person {
            invitation_due: source_link.is_some() && invites && is_joiner,
            lmid,
            uuid: new.uuid,
            version: 1,
            // Someone without a sign-in name has yet to confirm their address.
            status: if new.details.sign_in_name().is_empty() { Status::PendingConfirmation } else { Status::Active },
            details: new.details,
            units: new.units.into(),
            source,
            source_link,
            machine_of: new.machine_of,
            created_at: self.now,
            ..Person::default()
        };
        self.put(proof, person.clone())?;
        let created = Created(lmid);
        let profile = new.machine_of.is_none().then_some(BuiltIn::MyProfileUser);
        for role in [BuiltIn::RegisteredUserTag].into_iter().chain(profile) {
            self.assign(&created, lmid, role.id(), AssignmentDetails::default(), Origin::System)?;
        }
        if let Some(hash) = new.password_hash {
            self.store_password(&created, person, hash)?;
        }
        Ok(created)
    }

    pub fn update_person(&mut self, lmid: Lmid, version: Version, details: PersonDetails) -> Result {
        let entry = self.person(lmid)?.clone();
        let managed = self.may_manage(&entry)?;
        let person = Person::clone(&entry.person);
        let mut details = self.checked(details)?;
        // Keep a manager outside the actor's scope. The actor was not shown them, so an empty field does not mean removal.
        if details.manager.is_none() && person.details.manager.is_some_and(|manager| self.person(manager).is_err()) {
            details.manager = person.details.manager;
        }
        next_version(person.version, version, false)?;

        self.check_source_fields_unchanged(&person, &details)?;
        self.check_names_remain(&person.details, &details)?;
        self.attempt(|transaction| {
            let revised = transaction.with_checked_details(person, details)?;
            transaction
                .may_change_activity(&entry, &revised)
                .map_err(|refusal| at_changed_day(refusal, &entry, &revised))?;
            let revised = transaction.after_return(&managed, &entry, revised)?;
            transaction.put_without_new_conflict(&managed, revised)
        })
    }

    /// Refuses a change to a field that one of the person's sources owns.
    pub(crate) fn check_source_fields_unchanged(&self, person: &Person, details: &PersonDetails) -> Result {
        let mut changed = changed_fields(&person.details, details).into_iter();
        let Some((owner, field)) = changed.find_map(|field| Some((person.owner_of_field(&field)?, field))) else {
            return Ok(());
        };
        let source = self.name_of(&Key::new(Kind::Source, owner)).unwrap_or_default();
        Err(Problem::OwnedBySource { source }.at(field))
    }

    pub(crate) fn check_names_remain(&self, earlier: &PersonDetails, details: &PersonDetails) -> Result {
        let mut checker = Checker::new(self.configuration(), self.now);
        details.require_names(Some(earlier), &mut checker);
        checker.finish()
    }

    /// Checks new details, and returns the person with them for the caller to store. Forms and sources both use this.
    pub(crate) fn with_checked_details(&mut self, person: Person, details: PersonDetails) -> Result<Person> {
        self.with_details_checked_by(person, details, |transaction, details, own| {
            transaction.check_names_and_tenant(details, Some(own))
        })
    }

    /// For a caller that knows better which sign-in names are free.
    pub(crate) fn with_details_checked_by(
        &mut self,
        person: Person,
        details: PersonDetails,
        check_names: impl FnOnce(&Self, &PersonDetails, Lmid) -> Result,
    ) -> Result<Person> {
        let changed = changed_fields(&person.details, &details);
        let sign_in_field = changed.iter().find(|field| SIGN_IN_FIELDS.contains(&field.as_str()));
        let check = |field: &String| {
            let entry = self.directory.people.get(person.lmid).ok_or(Problem::NotFound)?;
            self.may_change_sign_in(entry).map_err(|refusal| refusal.at(field))
        };
        let editable = sign_in_field.map(check).transpose()?;
        check_names(self, &details, person.lmid)?;
        self.check_manager(Some(person.lmid), details.manager.filter(|_| details.manager != person.details.manager))?;
        if let Some(editable) = editable {
            self.mail(&person, Topic::SignInChanged);
            self.change_sign_in(&editable, SignInChange::EndLinks);
        }
        Ok(Person { version: person.version + Version::from(!changed.is_empty()), details, ..person })
    }

    pub(crate) fn check_names_and_tenant(&self, details: &PersonDetails, own: Option<Lmid>) -> Result {
        let is_taken = |name: &str| self.directory.account(name).is_some_and(|owner| Some(owner) != own);
        // Earlier releases took both spellings of a domain, so a person may keep the one that they have.
        let is_taken_in_other_spelling = |name: &str| {
            (own.is_none() || self.directory.account(name) != own)
                && other_spelling(name).is_some_and(|other| is_taken(&other))
        };
        if let Some((field, _)) =
            details.sign_in_names().find(|(_, name)| is_taken(name) || is_taken_in_other_spelling(name))
        {
            return Err(Problem::SignInNameTaken.at(field));
        }
        self.tenant_exists(details.tenant)
    }

    pub(crate) fn tenant_exists(&self, tenant: Option<TenantId>) -> Result {
        let missing = tenant.is_some_and(|tenant| !self.directory.tenants.contains_key(&tenant));
        Problem::UnknownReference.when(missing).map_err(|refusal| refusal.at("tenant"))
    }

    pub fn set_enabled(&mut self, lmid: Lmid, enabled: bool) -> Result {
        let entry = self.person(lmid)?;
        let managed = if enabled { self.may_enable(entry) } else { self.may_disable(entry) }?;
        Problem::NotConfirmed.when(enabled && entry.person.details.sign_in_name().is_empty())?;
        let status = if enabled { Status::Active } else { Status::Disabled };
        let mut person = Person::clone(&entry.person);
        let is_held_by_date = person.status == Status::Active && !self.directory.is_active(&person, self.now);
        Problem::InactiveByDate.when(enabled && is_held_by_date)?;
        person.status_override.take_if(|set| set.active && !enabled);
        let entry = entry.clone();
        self.attempt(|transaction| {
            let person =
                if enabled { transaction.after_return(&managed, &entry, Person { status, ..person })? } else { person };
            transaction.put_status(&managed, person, status, false)
        })
    }

    pub(crate) fn put_status(
        &mut self,
        proof: &dyn MayPut<Person>,
        mut person: Person,
        status: Status,
        left: bool,
    ) -> Result {
        let today = self.today();
        person.status = status;
        person.left_on = left.then(|| person.details.last_day.map_or(today, |last| last.min(today)));
        if let Some(source_link) = &mut person.source_link {
            (source_link.left, source_link.missing) = (left, false);
            // Enabling clears `deleted`. The source ignores people whom it has deleted, and must always be able to
            // disable an active one.
            source_link.deleted &= status == Status::Disabled;
        }
        if status == Status::Disabled && person.reason_on(today).is_some() {
            // Otherwise enabling the person would revive their old sessions.
            self.shut_out(proof, &person)?;
        }
        self.put(proof, person)
    }

    /// Adds a person in scope to a unit, or picks up one who is in no unit.
    pub fn add_member(&mut self, lmid: Lmid, unit: &UnitId) -> Result {
        let unit = self.unit(unit)?;
        let entry = self.directory.people.get(lmid).ok_or(Problem::NotFound)?;
        let joinable = self.may_add_member(entry, unit)?;
        let mut person = Person::clone(&entry.person);
        Problem::AlreadyMember.unless(person.units.insert(unit.id.clone()))?;
        self.put_without_new_conflict(&joinable, person)
    }

    pub fn remove_member(&mut self, lmid: Lmid, unit: &UnitId) -> Result {
        let entry = self.person(lmid)?;
        let managed = self.may_manage(entry)?;
        let mut person = Person::clone(&entry.person);
        Problem::NotFound.unless(person.units.remove(&self.unit(unit)?.id))?;
        let person = self.after_move(entry, person);
        self.attempt(|transaction| transaction.put(&managed, person))
    }

    /// Takes a person out of one unit and into another. Without `from`, they leave all their units in the actor's scope.
    pub fn move_person(&mut self, lmid: Lmid, from: Option<&UnitId>, to: &UnitId) -> Result {
        let entry = self.person(lmid)?;
        let (managed, mut person) = (self.may_manage(entry)?, Person::clone(&entry.person));
        let at_destination = |refusal: Refusal| refusal.at("to");
        self.unit(to).and_then(|unit| self.may_take_members(unit)).map_err(at_destination)?;
        Problem::NotFound
            .when(from.is_some_and(|from| !self.sees_unit(from) || !person.units.contains(from)))
            .map_err(|refusal| refusal.at("from"))?;
        person.move_to(to, |unit| from.map_or_else(|| self.sees_unit(unit), |from| unit == from));
        Problem::AlreadyMember.when(person.units == entry.person.units).map_err(at_destination)?;
        let person = self.after_move(entry, person);
        self.without_new_conflict(lmid, |transaction| transaction.put_as(Action::Moved, &managed, person))
    }
}
