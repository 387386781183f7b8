//! Erasing a person. What remains is their LMID, in the history and wherever others refer to it.

use model::history::Action;
use model::mail::Topic;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::directory::Entry;
use crate::transaction::Effect;

impl Transaction {
    /// Asks those who may erase the actor to do so, or takes that back.
    pub fn ask_for_erasure(&mut self, wanted: bool) -> Result {
        let person = self.myself()?;
        if person.erasure_requested_at.is_some() == wanted {
            return Ok(());
        }
        let topic = Topic::ErasureRequested { by: person.lmid, name: person.details.display_name() };
        for administrator in self
            .administrators(|view| wanted && view.person(person.lmid).is_ok_and(|entry| view.may_erase(entry).is_ok()))
        {
            self.mail(&administrator, topic.clone());
        }
        self.put(Person { erasure_requested_at: wanted.then_some(self.now), ..person });
        Ok(())
    }

    pub fn erase(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?.clone();
        self.may_erase(&entry)?;
        let directory = self.directory.clone();
        // Otherwise their address would live on in a filter.
        let address = entry.person.details.email.to_lowercase();
        let rules = directory.business_roles.values().map(|set| &set.details.filter);
        let mut filters = rules.chain(directory.roles.values().map(|role| &role.details.segregation_filter));
        Problem::AddressInFilter.when(
            !address.is_empty() && filters.any(|filter| filter.to_lowercase().contains(&format!("'{address}'"))),
        )?;

        self.attempt(|transaction| {
            transaction.remove_person(&entry);
            Ok(())
        })
    }

    pub(crate) fn remove_person(&mut self, entry: &Entry) {
        let (directory, lmid) = (self.directory.clone(), entry.person.lmid);
        for unit in directory.tree.all().filter(|unit| unit.details.manager == Some(lmid)) {
            let details = UnitDetails { manager: None, ..unit.details.clone() };
            self.put(Unit { version: unit.version + 1, details, ..unit.clone() });
        }
        for request in directory.requests_of(lmid) {
            self.delete(request.clone());
        }
        for assignment in &entry.assignments {
            self.delete(Record::Assignment(assignment.clone()));
        }
        let person = Record::Person(entry.person.clone());
        self.record(Action::Erased, &person, Some(person.clone()), None);
        self.effects.push(Effect::Erase(lmid));
    }
}
