//! Naming a deputy.

use std::collections::BTreeSet;

use model::mail::Topic;
use model::records::*;
use model::search::Terms;
use model::{Problem, Result};

use crate::directory::Entry;
use crate::{Transaction, View};

impl View {
    /// The actor's manager and reports, their manager's other reports, and the members of their units. These are the only
    /// people whom someone without an administration role can find.
    pub fn colleagues(&self, terms: &Terms) -> Result<Vec<&Entry>> {
        let (directory, own) = (&self.directory, &self.own()?.person);
        let manager = directory.manager_of(own, self.now);
        let heads = manager.map(|entry| entry.person.lmid).into_iter().chain([own.lmid]);
        let mut found: Vec<&Entry> = (own.units.iter().flat_map(|unit| directory.people.members(unit)))
            .chain(heads.flat_map(|head| directory.reports_of(head, self.now)))
            .chain(manager)
            .filter(|entry| entry.person.lmid != own.lmid && directory.is_active(&entry.person, self.now))
            .filter(|entry| terms.found_among([entry.person.details.display_name().as_str()]))
            .collect();
        found.sort_by_key(|entry| entry.name_order());
        found.dedup_by_key(|entry| entry.person.lmid);
        Ok(found)
    }

    /// The actor's deputy, unless their period is over.
    pub fn own_deputy(&self) -> Result<Option<(&Deputy, &Person)>> {
        let deputy = self.own()?.person.deputy.as_deref().filter(|deputy| deputy.last_day >= Some(self.today()));
        Ok(deputy.and_then(|deputy| Some((deputy, &*self.directory.people.get(deputy.person?)?.person))))
    }

    /// The people in whose place the actor decides now.
    pub fn represented(&self) -> Vec<&Person> {
        let own = self.own_person().into_iter();
        let people = own.flat_map(|own| self.directory.represented_by(own.lmid, self.now));
        people.filter_map(|lmid| Some(&*self.directory.people.get(lmid)?.person)).collect()
    }

    /// The actor and those whom they represent.
    pub(crate) fn principals(&self) -> BTreeSet<Lmid> {
        self.own_person().into_iter().chain(self.represented()).map(|person| person.lmid).collect()
    }
}

impl Transaction {
    pub fn name_deputy(&mut self, deputy: Option<Deputy>) -> Result {
        let (own, person) = self.myself()?;
        let deputy = deputy.map(|deputy| self.checked(deputy)).transpose()?;
        if person.deputy.as_deref() == deputy.as_ref() {
            return Ok(());
        }
        if let Some(Deputy { person: Some(lmid), first_day: Some(first_day), last_day: Some(last_day) }) = deputy {
            Problem::AlreadyEnded.when(last_day < self.today()).map_err(|refusal| refusal.at("last_day"))?;
            let colleague = self.colleagues(&Terms::default())?.into_iter().find(|entry| entry.person.lmid == lmid);
            let colleague = colleague.ok_or_else(|| Problem::UnknownReference.at("person"))?.person.clone();
            let name = person.details.display_name();
            self.mail(&colleague, Topic::DeputyNamed { by: person.lmid, name, first_day, last_day });
        }
        self.put(&own, Person { deputy: deputy.map(Box::new), ..person })
    }
}
