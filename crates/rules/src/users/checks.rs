//! Who may create, change and erase a person.

use std::collections::BTreeSet;

use model::records::*;
use model::{Permission, Principal, Problem, Result};

use crate::access::proofs::{ControlsSignIn, Managed, MayPut, Protected};
use crate::directory::Entry;
use crate::{Directory, View};

impl Protected for Entry {
    type Stored = Person;

    fn check_change(&self, view: &View) -> Result {
        Problem::NotFound.unless(view.sees_person(&self.person))?;
        Problem::ReadOnly.unless(view.administers(&self.person))?;
        view.reaches_ceiling(self)
    }

    fn check_deletion(&self, view: &View) -> Result {
        view.may_answer_erasure_request(self)?;
        Problem::OnHold.when(self.person.on_hold)
    }
}

/// The actor may create a person in these units.
pub(crate) struct PersonCreatable(BTreeSet<UnitId>);

/// The actor may add this person to a unit.
pub(super) struct Joinable(Lmid);

/// The actor may change how this person signs in.
pub struct SignInEditable(Lmid);

impl MayPut<Person> for PersonCreatable {
    fn covers(&self, person: &Person, directory: &Directory) -> bool {
        *person.units == self.0 && directory.lacks(person)
    }
}

impl MayPut<Person> for Joinable {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.0
    }
}

impl ControlsSignIn for SignInEditable {
    fn person(&self) -> Lmid {
        self.0
    }
}

impl View {
    pub(crate) fn may_create_person(&self, units: &BTreeSet<UnitId>) -> Result<PersonCreatable> {
        self.require(Permission::People)?;
        if units.is_empty() && !self.allows(Permission::AllPeople) {
            return Err(Problem::UnitRequired.at("units"));
        }
        for id in units {
            self.unit(id).and_then(|unit| self.may_take_members(unit)).map_err(|refusal| refusal.at("units"))?;
        }
        Ok(PersonCreatable(units.clone()))
    }

    pub(super) fn may_add_member(&self, entry: &Entry, unit: &Unit) -> Result<Joinable> {
        if !self.may_pick_up(entry, unit) {
            self.may_manage(entry)?;
        }
        self.may_take_members(unit).map(|()| Joinable(entry.person.lmid))
    }

    /// Creating and revoking tokens for a person, which only a super administrator does.
    pub(super) fn may_manage_tokens(&self, lmid: Lmid) -> Result<SignInEditable> {
        self.require(Permission::System)?;
        Ok(SignInEditable(self.person(lmid)?.person.lmid))
    }

    pub(crate) fn reaches_ceiling(&self, entry: &Entry) -> Result {
        let own = self.rights.class;
        let problem = match self.principal {
            Principal::Source(_) => Problem::CeilingAboveSourceClass { own },
            _ => Problem::CeilingAboveOwnClass { own },
        };
        problem.unless(self.rights.is_super() || own >= self.standing(entry).ceiling)
    }

    /// Whoever controls how a person signs in can act as that person. So the actor must already have every right that
    /// the person has or is due to get.
    pub fn may_change_sign_in(&self, entry: &Entry) -> Result<SignInEditable> {
        self.may_manage(entry)?;
        self.has_all_rights_of_person(entry)
    }

    /// Like `may_change_sign_in`, for what a help desk may do too.
    pub fn may_help(&self, entry: &Entry) -> Result<SignInEditable> {
        if !self.rights.helped.has_person(&self.directory, &entry.person) {
            return self.may_change_sign_in(entry);
        }
        self.reaches_ceiling(entry)?;
        self.has_all_rights_of_person(entry)
    }

    /// A person whom the actor administers, or whose help desk they are.
    pub fn person_to_help(&self, lmid: Lmid) -> Result<&Entry> {
        self.require(Permission::HelpDesk)?;
        let is_reached = |Entry { person, .. }: &&Entry| {
            self.administers(person) || self.rights.helped.has_person(&self.directory, person)
        };
        self.directory.people.get(lmid).filter(is_reached).ok_or_else(|| Problem::NotFound.into())
    }

    fn has_all_rights_of_person(&self, entry: &Entry) -> Result<SignInEditable> {
        // People change their own sign-in only in MyProfile, which asks for the password again. A stolen session or
        // token must not get around that.
        Problem::OwnSignIn.when(self.principal == Principal::Person(entry.person.lmid))?;
        let within_reach = |(assignment, role): (&Assignment, &Role)| {
            (self.rights.is_super() || role.details.class <= self.rights.class)
                && self.has_rights_of(role, &assignment.details).is_ok()
        };
        Problem::WiderAccount.unless(
            self.projections(entry)
                .all(|projection| self.directory.current_and_future(&projection, self.now).all(within_reach)),
        )?;
        Ok(SignInEditable(entry.person.lmid))
    }

    /// Versions of the person: as they are now, and with the roles that business roles still owe them, have blocked, or
    /// will give on a later day.
    pub(crate) fn projections<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = Entry> + 'a {
        let due = self.directory.planning_times([entry], self.now).into_iter().map(|at| {
            let plan = self.directory.plan(entry, at);
            plan.blocked.into_iter().fold(plan.result.into_owned(), |due, (assignment, _)| due.with(assignment))
        });
        due.chain([entry.clone()])
    }

    pub fn may_set_password(&self, entry: &Entry) -> Result<SignInEditable> {
        self.require(Permission::SetPassword)?;
        Problem::NotForMachine.when(entry.person.machine_of.is_some())?;
        self.may_change_sign_in(entry)
    }

    pub fn may_clear_second_factor(&self, entry: &Entry) -> Result<SignInEditable> {
        let is_help_desk = self.rights.helped.has_person(&self.directory, &entry.person);
        if is_help_desk { self.may_help(entry) } else { self.may_set_password(entry) }
    }

    pub fn may_send_password_link(&self, entry: &Entry) -> Result<SignInEditable> {
        let editable = self.may_help(entry)?;
        self.keeps_own_password(entry.person.lmid)?;
        Problem::NoAddress.when(entry.person.details.email.is_empty())?;
        Problem::CannotSignIn.unless(self.directory.can_sign_in(entry, self.now)).map(|()| editable)
    }

    pub fn may_invite(&self, entry: &Entry) -> Result<SignInEditable> {
        let editable = self.may_help(entry)?;
        Problem::HasPassword.when(entry.person.has_credentials())?;
        self.keeps_own_password(entry.person.lmid)?;
        Problem::NoAddress.when(entry.person.details.email.is_empty())?;
        let start = entry.person.details.first_day.map_or(self.now, |day| self.directory.start_of(day).max(self.now));
        Problem::CannotSignIn
            .unless([self.now, start].into_iter().any(|at| self.directory.can_sign_in(entry, at)))
            .map(|()| editable)
    }

    pub fn may_disable(&self, entry: &Entry) -> Result<Managed<Person>> {
        let managed = self.may_manage(entry)?;
        Problem::DisablesOwnAccount.when(self.principal == Principal::Person(entry.person.lmid)).map(|()| managed)
    }

    /// Enabling a person brings their assignments back into force, so the actor must have every administration right
    /// that those give.
    pub fn may_enable(&self, entry: &Entry) -> Result<Managed<Person>> {
        let managed = self.may_manage(entry)?;
        self.has_rights_of_all(self.directory.current_and_future(entry, self.now)).map(|()| managed)
    }

    pub(crate) fn has_rights_of_all<'a>(&self, mut woken: impl Iterator<Item = (&'a Assignment, &'a Role)>) -> Result {
        Problem::WouldWakeWiderRights.unless(woken.all(|(held, role)| self.has_rights_of(role, &held.details).is_ok()))
    }

    /// A change of dates that takes days away needs what disabling needs, and one that adds days what enabling needs.
    pub(crate) fn may_change_activity(&self, entry: &Entry, after: &Person) -> Result {
        let change = self.directory.activity_change(&entry.person, after, self.now);
        let is_own = self.principal == Principal::Person(after.lmid);
        Problem::OwnDates.when(is_own && (change.removes_days || (change.adds_days && !self.rights.is_super())))?;
        if change.removes_days {
            self.may_disable(entry)?;
        }
        if change.adds_days {
            self.may_enable(entry)?;
        }
        Ok(())
    }

    /// A source may name anyone as a manager, and an administrator anyone in their scope.
    pub fn check_manager(&self, person: Option<Lmid>, manager: Option<Lmid>) -> Result {
        let Some(manager) = manager else { return Ok(()) };
        let is_source = matches!(self.principal, Principal::Source(_));
        let is_known = self.directory.people.get(manager).is_some_and(|it| is_source || self.sees_person(&it.person));
        Problem::UnknownReference
            .unless(is_known)
            .and(
                Problem::NotForMachine
                    .when(self.directory.people.get(manager).is_some_and(|it| it.person.machine_of.is_some())),
            )
            .and(Problem::ManagerLoop.when(person.is_some_and(|own| self.directory.closes_manager_loop(own, manager))))
            .map_err(|refusal| refusal.at("manager"))
    }

    pub fn may_take_members(&self, unit: &Unit) -> Result {
        Problem::UnitLocked.when(unit.counts_as_locked(self.now))
    }

    /// Adding a person who is in no unit brings them into the actor's scope. So they must hold nothing that the actor
    /// could not have granted.
    pub(crate) fn may_pick_up(&self, entry: &Entry, unit: &Unit) -> bool {
        let could_grant = |(assignment, role): (&Assignment, &Role)| {
            self.outranks(entry, role)
                .and(self.has_rights_of(role, &assignment.details))
                .and(self.catalogues_offer([&unit.id], role))
                .is_ok()
        };
        entry.person.units.is_empty()
            && entry.person.machine_of.is_none()
            && self.reaches_ceiling(entry).is_ok()
            && entry.person.details.tenant.is_none_or(|tenant| self.effective_tenant(unit) == Some(tenant))
            && self.directory.current_and_future(entry, self.now).all(could_grant)
    }
}
