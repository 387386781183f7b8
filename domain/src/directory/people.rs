//! People with their assignments, indexed by name, sign-in name, unit, role and source key.

use std::sync::Arc;

use imbl::{OrdMap, OrdSet};

use crate::model::contact::name_key;
use crate::model::*;
use crate::search::{Haystack, fold};

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub person: Arc<Person>,
    /// In the order of their ids. Private, since an actor sees only those of their class or lower.
    pub(crate) assignments: Vec<Arc<Assignment>>,
    pub(crate) haystack: Arc<Haystack>,
    sort_key: Arc<str>,
}

impl Entry {
    fn new(person: Arc<Person>, assignments: Vec<Arc<Assignment>>) -> Self {
        let details = &person.details;
        let lmid = person.lmid.to_string();
        let parts = [&details.first_name, &details.last_name, &details.username, &details.email, &lmid];
        let haystack = Arc::new(Haystack::new(parts.map(String::as_str)));
        let leading = if details.last_name.is_empty() { details.display_name() } else { details.last_name.clone() };
        let sort_key = format!("{}\n{}", fold(&leading), fold(&details.first_name)).into();
        Self { person, assignments, haystack, sort_key }
    }

    pub(crate) fn assignment(&self, id: AssignmentId) -> Option<&Arc<Assignment>> {
        self.assignments.iter().find(|assignment| assignment.id == id)
    }

    /// The person as they would be with this assignment, in place of any with its id.
    pub(crate) fn with(&self, assignment: Assignment) -> Self {
        let mut entry = self.without(assignment.id);
        entry.assignments.push(Arc::new(assignment));
        entry
    }

    pub(crate) fn without(&self, id: AssignmentId) -> Self {
        let mut entry = self.clone();
        entry.assignments.retain(|held| held.id != id);
        entry
    }

    pub(crate) fn name_order(&self) -> (Arc<str>, Lmid) {
        (self.sort_key.clone(), self.person.lmid)
    }

    fn name_keys(&self) -> impl Iterator<Item = String> {
        self.person.details.sign_in_names().map(|(_, name)| name_key(name))
    }

    fn source_key(&self) -> Option<(SourceId, String)> {
        self.person.supply.as_ref().map(|supply| (self.person.source, supply.key.clone()))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct People {
    by_lmid: OrdMap<Lmid, Arc<Entry>>,
    by_name: OrdMap<(Arc<str>, Lmid), Arc<Entry>>,
    sign_in_names: OrdSet<(String, Lmid)>,
    source_keys: OrdMap<(SourceId, String), Lmid>,
    links: OrdMap<LinkedAccount, Lmid>,
    members: OrdSet<(UnitId, Lmid)>,
    holders: OrdSet<(RoleId, Lmid)>,
}

const FIRST: Lmid = Lmid(u32::MIN);
const LAST: Lmid = Lmid(u32::MAX);

impl People {
    pub fn get(&self, lmid: Lmid) -> Option<&Entry> {
        self.by_lmid.get(&lmid).map(|entry| &**entry)
    }

    pub fn in_name_order(&self) -> impl Iterator<Item = &Entry> {
        self.by_name.values().map(|entry| &**entry)
    }

    pub fn signing_in_as(&self, name: &str) -> Option<Lmid> {
        let key = name_key(name);
        self.sign_in_names.range((key.clone(), FIRST)..=(key, LAST)).next().map(|(_, lmid)| *lmid)
    }

    pub fn linked_to(&self, account: &LinkedAccount) -> Option<&Entry> {
        self.get(*self.links.get(account)?)
    }

    pub fn supplied(&self, source: SourceId, key: &str) -> Option<&Entry> {
        self.get(*self.source_keys.get(&(source, key.to_owned()))?)
    }

    pub fn supplied_by(&self, source: SourceId) -> impl Iterator<Item = &Entry> {
        let keys =
            self.source_keys.range((source, String::new())..).take_while(move |((owner, _), _)| *owner == source);
        keys.filter_map(|(_, lmid)| self.get(*lmid))
    }

    pub fn members(&self, unit: &UnitId) -> impl Iterator<Item = &Entry> + use<'_> {
        self.members.range((unit.clone(), FIRST)..=(unit.clone(), LAST)).filter_map(|(_, lmid)| self.get(*lmid))
    }

    pub fn holders(&self, role: RoleId) -> impl Iterator<Item = &Entry> {
        self.holders.range((role, FIRST)..=(role, LAST)).filter_map(|(_, lmid)| self.get(*lmid))
    }

    pub fn put(&mut self, person: Arc<Person>) {
        let lmid = person.lmid;
        let assignments = self.unlist(lmid).map(|entry| entry.assignments.clone()).unwrap_or_default();
        let entry = Entry::new(person, assignments);
        self.sign_in_names.extend(entry.name_keys().map(|key| (key, lmid)));
        self.source_keys.extend(entry.source_key().map(|key| (key, lmid)));
        self.links.extend(entry.person.link.clone().map(|account| (account, lmid)));
        self.members.extend(entry.person.units.iter().map(|unit| (unit.clone(), lmid)));
        self.store(entry);
    }

    pub fn remove(&mut self, lmid: Lmid) {
        for assignment in self.unlist(lmid).iter().flat_map(|entry| &entry.assignments) {
            self.holders.remove(&(assignment.role, lmid));
        }
    }

    pub fn put_assignment(&mut self, assignment: Arc<Assignment>) {
        let Some(mut entry) = self.get(assignment.person).cloned() else { return };
        self.holders.insert((assignment.role, assignment.person));
        entry.assignments.retain(|held| held.id != assignment.id);
        let position = entry.assignments.partition_point(|held| held.id < assignment.id);
        entry.assignments.insert(position, assignment);
        self.store(entry);
    }

    pub fn remove_assignment(&mut self, assignment: &Assignment) {
        let Some(mut entry) = self.get(assignment.person).cloned() else { return };
        entry.assignments.retain(|held| held.id != assignment.id);
        if entry.assignments.iter().all(|held| held.role != assignment.role) {
            self.holders.remove(&(assignment.role, assignment.person));
        }
        self.store(entry);
    }

    fn store(&mut self, entry: Entry) {
        let entry = Arc::new(entry);
        self.by_name.insert(entry.name_order(), entry.clone());
        self.by_lmid.insert(entry.person.lmid, entry);
    }

    /// Takes a person out of every index that is derived from their own record.
    fn unlist(&mut self, lmid: Lmid) -> Option<Arc<Entry>> {
        let entry = self.by_lmid.remove(&lmid)?;
        self.by_name.remove(&entry.name_order());
        for key in entry.name_keys() {
            self.sign_in_names.remove(&(key, lmid));
        }
        if let Some(key) = entry.source_key() {
            self.source_keys.remove(&key);
        }
        if let Some(account) = entry.person.link.as_ref().filter(|account| self.links.get(*account) == Some(&lmid)) {
            self.links.remove(account);
        }
        for unit in &entry.person.units {
            self.members.remove(&(unit.clone(), lmid));
        }
        Some(entry)
    }
}
