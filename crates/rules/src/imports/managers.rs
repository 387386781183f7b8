//! Finding the manager whom a source names for one of its people.

use std::collections::HashMap;

use model::Result;
use model::records::contact::name_key;
use model::records::*;

use crate::directory::Entry;
use crate::{Transaction, View};

/// The extensions in which a SCIM client's own numbers for a person are kept.
const NUMBER_EXTENSIONS: [&str; 2] = ["external_id", "employee_number"];

/// The acting source's people by their names.
pub struct NameIndex(HashMap<String, Vec<Lmid>>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ManagerMatch {
    One(Lmid),
    Several,
    Nobody,
}

/// Equal for `Anna Müller` and `MÜLLER, Anna`.
fn comparable(name: &str) -> String {
    let key = name_key(name);
    let mut words: Vec<&str> = key.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    words.sort_unstable();
    words.join(" ")
}

fn numbers(person: &Person) -> impl Iterator<Item = String> {
    let extensions = person.details.extensions.iter();
    extensions.filter(|(name, _)| NUMBER_EXTENSIONS.contains(&name.as_ref())).map(|(_, value)| name_key(value))
}

impl View {
    /// The person who has this as their key in the acting source, or else as a sign-in name.
    pub fn manager_known_as(&self, reference: &str) -> Option<Lmid> {
        let own = self.supplied(&name_key(reference)).map(|entry| entry.person.lmid);
        own.or_else(|| self.directory.account(reference))
    }

    /// For SCIM, whose clients also name a manager by their own number for them. This reads all the source's people.
    pub fn manager_numbered(&self, reference: &str) -> Option<Lmid> {
        let key = name_key(reference);
        let mut found = self
            .supplied_people()
            .filter(|entry| entry.person.uuid == key || numbers(&entry.person).any(|number| number == key));
        found.next().filter(|_| found.next().is_none()).map(|entry| entry.person.lmid)
    }

    pub fn name_index(&self) -> NameIndex {
        let mut index: HashMap<String, Vec<Lmid>> = HashMap::new();
        for Entry { person, .. } in self.supplied_people() {
            index.entry(comparable(&person.details.display_name())).or_default().push(person.lmid);
        }
        NameIndex(index)
    }

    /// Of several people with the name, a leaver does not count.
    pub fn manager_named(&self, index: &NameIndex, name: &str) -> ManagerMatch {
        let named = index.0.get(&comparable(name)).map_or(&[][..], Vec::as_slice);
        let present: Vec<&Lmid> =
            named.iter().filter(|lmid| self.directory.serving(**lmid, self.now).is_some()).collect();
        match (named, &present[..]) {
            ([], _) => ManagerMatch::Nobody,
            ([only], _) | (_, &[only]) => ManagerMatch::One(*only),
            _ => ManagerMatch::Several,
        }
    }
}

impl Transaction {
    /// Names this person as the manager of those who were delivered earlier and have waited for them.
    pub fn name_awaited_manager(&mut self, key: &str) -> Result {
        let (source, directory) = (self.acting_source()?.id, self.directory.clone());
        let Some(Entry { person: manager, .. }) = directory.people.supplied(source, key) else { return Ok(()) };
        let names = manager.details.sign_in_names().map(|(_, name)| name_key(name)).chain(numbers(manager));
        for entry in names.flat_map(|name| directory.people.awaiting_manager(source, &name)) {
            let is_foreign = |owner: SourceId| !directory.takes_field(source, "manager", owner);
            if entry.person.owner_of_field("manager").is_some_and(is_foreign) {
                continue;
            }
            let mut link =
                SourceLink { awaited_manager: None, ..entry.person.link_to(source).cloned().unwrap_or_default() };
            link.fields.insert("manager".to_owned());
            let details = PersonDetails { manager: Some(manager.lmid), ..entry.person.details.clone() };
            // A refusal, such as a loop, is about the report. It must not keep the manager out.
            self.attempt(|transaction| {
                let linked = directory.with_link(Person::clone(&entry.person), source, link);
                let revised = transaction.with_checked_details(linked, details)?;
                transaction.put(&transaction.may_deliver(entry, &revised)?, revised)
            })
            .ok();
        }
        Ok(())
    }
}
