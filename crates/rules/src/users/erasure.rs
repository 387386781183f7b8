//! Erasing a person. What remains is their LMID, in the history and wherever others refer to it.

use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::access::proofs::{Cascade, MayDelete};
use crate::directory::Entry;

impl Transaction {
    pub fn erase(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?.clone();
        let deletable = self.may_delete(&entry)?;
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
