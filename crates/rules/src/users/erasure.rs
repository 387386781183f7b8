//! Erasing a person. What remains is their LMID, in the history and wherever others refer to it.

use chrono::TimeDelta;
use model::history::Action;
use model::mail::Topic;
use model::records::*;
use model::{Permission, Principal, Problem, Result};

use crate::access::proofs::{Cascade, Deletable, Managed, MayDelete};
use crate::directory::Entry;
use crate::{Transaction, View};

impl View {
    pub fn may_erase(&self, entry: &Entry) -> Result<Deletable<Person>> {
        let deletable = self.may_delete(entry)?;
        self.check_retention(&entry.person).map(|()| deletable)
    }

    /// A registration that nobody has confirmed was never active, so no retention applies to it, nor to a machine.
    pub(super) fn check_retention(&self, person: &Person) -> Result {
        let is_exempt = person.erasure_requested_at.is_some()
            || person.status == Status::PendingConfirmation
            || person.machine_of.is_some();
        let Some(days) = self.configuration().retention_days.filter(|_| !is_exempt) else { return Ok(()) };
        let start = self.stopped_at(person).map(|at| at.max(person.leaving_recorded_at.unwrap_or(at)));
        Problem::Retained { days }.unless(start.is_some_and(|at| at + TimeDelta::days(days.into()) <= self.now))
    }

    /// Whoever could erase the person, but for a hold, can also decline their request.
    pub fn may_answer_erasure_request(&self, entry: &Entry) -> Result<Managed<Person>> {
        let managed = self.may_manage(entry)?;
        Problem::ErasesOwnAccount.when(self.principal == Principal::Person(entry.person.lmid))?;
        Problem::MemberOutsideScope.unless(entry.person.units.iter().all(|unit| self.administers_unit(unit)))?;
        Ok(managed)
    }

    /// When the person stopped being active for good.
    pub fn stopped_at(&self, person: &Person) -> Option<Instant> {
        self.directory.stopped_at(person, self.now)
    }
}

impl Transaction {
    pub fn set_hold(&mut self, lmid: Lmid, on_hold: bool) -> Result {
        self.require(Permission::System)?;
        let entry = self.person(lmid)?;
        if entry.person.on_hold == on_hold {
            return Ok(());
        }
        let action = if on_hold { Action::HoldSet } else { Action::HoldLifted };
        self.put_as(action, &self.may_manage(entry)?, Person { on_hold, ..Person::clone(&entry.person) })
    }

    pub fn decline_erasure(&mut self, lmid: Lmid, reason: &str) -> Result {
        let entry = self.person(lmid)?;
        let (managed, person) = (self.may_answer_erasure_request(entry)?, Person::clone(&entry.person));
        Problem::NoErasureRequest.when(person.erasure_requested_at.is_none())?;
        Problem::Required.when(reason.is_empty()).map_err(|refusal| refusal.at("reason"))?;
        self.mail(&person, Topic::ErasureDeclined { reason: reason.to_owned() });
        self.put_as(Action::ErasureDeclined, &managed, Person { erasure_requested_at: None, ..person })
    }

    pub fn erase(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?.clone();
        let deletable = self.may_erase(&entry)?;
        let directory = self.directory.clone();
        // Refuse while a filter contains the person's address, which would otherwise survive the erasure.
        let address = entry.person.details.email.to_lowercase();
        let rules = directory.business_roles.values().map(|business_role| &business_role.details.filter);
        let mut filters = rules.chain(directory.roles.values().map(|role| &role.details.segregation_filter));
        Problem::AddressInFilter.when(
            !address.is_empty() && filters.any(|filter| filter.to_lowercase().contains(&format!("'{address}'"))),
        )?;

        self.attempt(|transaction| transaction.remove_person(&deletable, &entry))
    }

    pub(crate) fn remove_person(&mut self, proof: &dyn MayDelete<Person>, entry: &Entry) -> Result {
        let cascade = self.cascade(proof, &*entry.person)?;
        let (directory, lmid) = (self.directory.clone(), entry.person.lmid);
        self.replace_manager(&cascade, lmid, None)?;
        for request in directory.requests_of(lmid) {
            self.delete(&cascade, request.clone())?;
        }
        for assignment in &entry.assignments {
            self.delete(&cascade, Assignment::clone(assignment))?;
        }
        self.delete(proof, Person::clone(&entry.person))
    }

    /// Names a successor, or nobody, wherever a person who is about to go is named as the manager.
    pub(super) fn replace_manager(&mut self, cascade: &Cascade, gone: Lmid, successor: Option<Lmid>) -> Result {
        let directory = self.directory.clone();
        for unit in directory.tree.managed_by(gone) {
            let details = UnitDetails { manager: successor, ..unit.details.clone() };
            self.put(cascade, Unit { version: unit.version + 1, details, ..unit.clone() })?;
        }
        for Entry { person, .. } in directory.people.named_reports(gone) {
            let manager = successor.filter(|successor| !self.directory.closes_manager_loop(person.lmid, *successor));
            let details = PersonDetails { manager, ..person.details.clone() };
            self.put(cascade, Person { version: person.version + 1, details, ..Person::clone(person) })?;
        }
        Ok(())
    }
}
