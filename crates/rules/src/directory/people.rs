//! People with their assignments, indexed by name, sign-in name, unit, role, manager, source key and date.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Bound;
use std::sync::Arc;

use chrono::NaiveDate;
use imbl::{OrdMap, OrdSet};
use model::records::contact::name_key;
use model::records::*;
use model::search::Terms;

use super::calendar::dates_of;
use super::group_hashes::GroupHashes;
use super::interner::Interner;
use super::listing::Listing;
use super::unit_index::{ListedPerson, UnitIndex};
use super::{Entry, Reads, prefetched};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct People {
    by_lmid: OrdMap<Lmid, Arc<Entry>>,
    by_name: Listing<ListedPerson, Lmid>,
    pub(super) unit_index: UnitIndex,
    /// Indexed by hash, which takes a tenth of the memory. Two names can have the same hash.
    sign_in_names: OrdSet<(u32, Lmid)>,
    source_keys: OrdMap<(SourceId, Arc<str>), Lmid>,
    links: OrdMap<LinkedAccount, Lmid>,
    machines: OrdMap<ClientId, Lmid>,
    members: OrdMap<UnitId, OrdSet<Lmid>>,
    holders: OrdMap<RoleId, OrdSet<Lmid>>,
    pub group_hashes: GroupHashes,
    /// The people for whom a manager is named, by that manager.
    reports: OrdMap<Lmid, OrdSet<Lmid>>,
    /// The people who have named a deputy, by that deputy.
    represented: OrdMap<Lmid, OrdSet<Lmid>>,
    /// For each duplicate, the person into whom it was merged.
    merged: OrdMap<Lmid, Lmid>,
    awaited_managers: OrdMap<(SourceId, Box<str>), OrdSet<Lmid>>,
    dates: OrdSet<(Instant, Lmid)>,
    /// The days on which a person may become active or inactive.
    turning_days: OrdSet<(NaiveDate, Lmid)>,
    interner: Interner,
}

fn hash(name_key: &str) -> u32 {
    let mut hasher = DefaultHasher::new();
    name_key.hash(&mut hasher);
    hasher.finish() as u32
}

fn name_keys(person: &Person) -> impl Iterator<Item = String> {
    person.details.sign_in_names().map(|(_, name)| name_key(name))
}

fn hashed_names(person: &Person) -> impl Iterator<Item = (u32, Lmid)> {
    name_keys(person).map(|key| (hash(&key), person.lmid))
}

fn dated(entry: &Entry) -> impl Iterator<Item = (Instant, Lmid)> {
    dates_of(entry).into_iter().map(|date| (date, entry.person.lmid))
}

fn source_keys(person: &Person) -> impl Iterator<Item = (SourceId, Arc<str>)> {
    person.source_links().map(|(source, link)| (source, link.key.as_str().into()))
}

fn turning_days(person: &Person) -> impl Iterator<Item = (NaiveDate, Lmid)> {
    person.turning_days().map(|day| (day, person.lmid))
}

fn awaited_managers(person: &Person) -> impl Iterator<Item = (SourceId, Box<str>)> {
    person.source_links().filter_map(|(source, link)| Some((source, link.awaited_manager.clone()?)))
}

fn deputy(person: &Person) -> Option<&Lmid> {
    person.deputy.as_ref()?.person.as_ref()
}

fn duplicates(person: &Person) -> impl Iterator<Item = (Lmid, Lmid)> {
    person.merged.iter().map(|duplicate| (*duplicate, person.lmid))
}

fn is_indexed_alike(first: &Entry, second: &Entry) -> bool {
    let (one, other) = (&first.person, &second.person);
    first.name_order() == second.name_order()
        && name_keys(one).eq(name_keys(other))
        && source_keys(one).eq(source_keys(other))
        && (&one.former_names, &one.merged, deputy(one)) == (&other.former_names, &other.merged, deputy(other))
        && one.machine_of == other.machine_of
        && turning_days(one).eq(turning_days(other))
        && awaited_managers(one).eq(awaited_managers(other))
        && (&one.link, &one.units, one.details.manager) == (&other.link, &other.units, other.details.manager)
}

fn join<Group: Clone + Ord>(groups: &mut OrdMap<Group, OrdSet<Lmid>>, group: &Group, lmid: Lmid) {
    match groups.get_mut(group) {
        Some(people) => drop(people.insert(lmid)),
        None => drop(groups.insert(group.clone(), OrdSet::unit(lmid))),
    }
}

fn leave<Group: Clone + Ord>(groups: &mut OrdMap<Group, OrdSet<Lmid>>, group: &Group, lmid: Lmid) {
    if groups.get_mut(group).is_some_and(|people| people.remove(&lmid).is_some() && people.is_empty()) {
        groups.remove(group);
    }
}

/// A tree fills faster from sorted items, because each insertion finds its path in the CPU cache.
fn sorted<Item: Ord>(items: impl Iterator<Item = Item>) -> Vec<Item> {
    let mut items: Vec<Item> = items.collect();
    items.sort_unstable();
    items
}

fn grouped<'a, Group: Clone + Hash + Ord + 'a>(
    pairs: impl Iterator<Item = (&'a Group, Lmid)>,
) -> OrdMap<Group, OrdSet<Lmid>> {
    let mut groups: HashMap<&Group, Vec<Lmid>> = HashMap::new();
    pairs.for_each(|(group, lmid)| groups.entry(group).or_default().push(lmid));
    let finish =
        |(group, people): (&Group, Vec<Lmid>)| (group.clone(), OrdSet::<Lmid>::from(sorted(people.into_iter())));
    groups.into_iter().map(finish).collect()
}

impl People {
    pub(super) fn of(entries: Vec<Arc<Entry>>, mut unit_index: UnitIndex, interner: Interner) -> Self {
        let people = || entries.iter().map(|entry| &*entry.person);
        let assignments = entries.iter().flat_map(|entry| &entry.assignments);
        let mut by_lmid: Vec<(Lmid, Arc<Entry>)> =
            entries.iter().map(|entry| (entry.person.lmid, entry.clone())).collect();
        by_lmid.sort_unstable_by_key(|(lmid, _)| *lmid);
        let mut awaited = OrdMap::new();
        for person in people() {
            awaited_managers(person).for_each(|name| join(&mut awaited, &name, person.lmid));
        }
        let mut group_hashes = GroupHashes::default();
        entries.iter().for_each(|entry| group_hashes.add(entry));
        Self {
            group_hashes,
            by_lmid: by_lmid.into(),
            by_name: Listing::of(entries.iter().map(|entry| unit_index.listed(entry.clone())).collect()),
            unit_index,
            sign_in_names: sorted(people().flat_map(hashed_names)).into(),
            source_keys: sorted(people().flat_map(|person| source_keys(person).map(|key| (key, person.lmid)))).into(),
            links: sorted(people().filter_map(|person| Some((*person.link.clone()?, person.lmid)))).into(),
            machines: people().filter_map(|person| Some((person.machine_of?, person.lmid))).collect(),
            members: grouped(people().flat_map(|person| person.units.iter().map(|unit| (unit, person.lmid)))),
            holders: grouped(assignments.map(|held| (&held.role, held.person))),
            reports: grouped(people().filter_map(|person| Some((person.details.manager.as_ref()?, person.lmid)))),
            represented: grouped(people().filter_map(|person| Some((deputy(person)?, person.lmid)))),
            merged: sorted(people().flat_map(duplicates)).into(),
            awaited_managers: awaited,
            dates: sorted(entries.iter().flat_map(|entry| dated(entry))).into(),
            turning_days: sorted(people().flat_map(turning_days)).into(),
            interner,
        }
    }

    pub fn get(&self, lmid: Lmid) -> Option<&Entry> {
        self.by_lmid.get(&lmid).map(|entry| &**entry)
    }

    /// Everyone who was added, changed or removed. It skips what the two copies share.
    pub fn changed_since<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = Lmid> {
        use imbl::ordmap::DiffItem::{Add, Remove, Update};
        earlier
            .by_lmid
            .diff(&self.by_lmid)
            .map(|(Add(lmid, _) | Remove(lmid, _) | Update { new: (lmid, _), .. })| *lmid)
    }

    pub fn in_name_order(&self) -> impl Iterator<Item = &Entry> {
        self.by_name.iter().map(|listed| &*listed.entry)
    }

    /// Everyone in name order, with their assignments prefetched for work that reads them all.
    pub fn all_prefetched(&self) -> impl Iterator<Item = &Entry> {
        prefetched(self.in_name_order().collect(), Reads::Assignments)
    }

    /// The people who pass `is_wanted` and may match the terms, in name order. Includes a few false positives.
    pub fn candidates<'a>(
        &'a self,
        terms: &Terms,
        mut is_wanted: impl FnMut(&'a ListedPerson) -> bool,
    ) -> Vec<&'a Entry> {
        let mut found = Vec::new();
        self.by_name.visit_candidates(terms, |listed| {
            if is_wanted(listed) {
                found.push(&*listed.entry);
            }
        });
        found
    }

    pub fn signing_in_as(&self, name: &str) -> Option<Lmid> {
        let key = name_key(name);
        let hash = hash(&key);
        let mut alike =
            self.sign_in_names.range((hash, Lmid(u32::MIN))..=(hash, Lmid(u32::MAX))).map(|(_, lmid)| *lmid);
        alike.find(|lmid| self.get(*lmid).is_some_and(|entry| name_keys(&entry.person).any(|own| own == key)))
    }

    pub fn linked_to(&self, account: &LinkedAccount) -> Option<&Entry> {
        self.get(*self.links.get(account)?)
    }

    pub fn machine_of(&self, client: ClientId) -> Option<&Entry> {
        self.get(*self.machines.get(&client)?)
    }

    /// In the order of their LMIDs.
    pub fn starting_at(&self, first: Lmid) -> impl Iterator<Item = &Entry> {
        self.by_lmid.range(first..).map(|(_, entry)| &**entry)
    }

    pub fn supplied(&self, source: SourceId, key: &str) -> Option<&Entry> {
        self.get(*self.source_keys.get(&(source, key.into()))?)
    }

    pub fn supplied_by(&self, source: SourceId) -> impl Iterator<Item = &Entry> {
        let keys =
            self.source_keys.range((source, Arc::default())..).take_while(move |((owner, _), _)| *owner == source);
        keys.filter_map(|(_, lmid)| self.get(*lmid))
    }

    pub fn members(&self, unit: &UnitId) -> impl Iterator<Item = &Entry> + use<'_> {
        self.members.get(unit).into_iter().flatten().filter_map(|lmid| self.get(*lmid))
    }

    pub fn member_count(&self, unit: &UnitId) -> usize {
        self.members.get(unit).map_or(0, OrdSet::len)
    }

    pub fn holders(&self, role: RoleId) -> impl Iterator<Item = &Entry> {
        self.holders.get(&role).into_iter().flatten().filter_map(|lmid| self.get(*lmid))
    }

    /// Everyone who holds any of these roles.
    pub fn holders_of_any(&self, roles: impl IntoIterator<Item = RoleId>) -> OrdSet<Lmid> {
        OrdSet::unions(roles.into_iter().filter_map(|role| self.holders.get(&role).cloned()))
    }

    /// The dates after `instant` on which something changes for a person automatically, earliest first.
    pub fn dates_after(&self, instant: Instant) -> impl Iterator<Item = (Instant, Lmid)> {
        self.dates.range((Bound::Excluded((instant, Lmid(u32::MAX))), Bound::Unbounded)).copied()
    }

    /// The days after `day` on which a person may become active or inactive, earliest first.
    pub fn turning_days_after(&self, day: NaiveDate) -> impl Iterator<Item = (NaiveDate, Lmid)> {
        self.turning_days.range((Bound::Excluded((day, Lmid(u32::MAX))), Bound::Unbounded)).copied()
    }

    pub fn named_reports(&self, manager: Lmid) -> impl Iterator<Item = &Entry> {
        self.reports.get(&manager).into_iter().flatten().filter_map(|lmid| self.get(*lmid))
    }

    pub fn naming_as_deputy(&self, deputy: Lmid) -> impl Iterator<Item = Lmid> {
        self.represented.get(&deputy).into_iter().flatten().copied()
    }

    pub fn merged_into(&self, duplicate: Lmid) -> Option<&Entry> {
        self.get(*self.merged.get(&duplicate)?)
    }

    /// The people whose source has called their manager by this name, before anyone answered to it.
    pub fn awaiting_manager(&self, source: SourceId, name: &str) -> impl Iterator<Item = &Entry> + use<'_> {
        self.awaited_managers.get(&(source, name.into())).into_iter().flatten().filter_map(|lmid| self.get(*lmid))
    }

    pub fn put(&mut self, mut person: Arc<Person>) {
        self.interner.share(&mut person);
        let earlier = self.by_lmid.get(&person.lmid).cloned();
        let entry = Entry::new(person, earlier.as_ref().map(|entry| entry.assignments.clone()).unwrap_or_default());
        if !earlier.is_some_and(|earlier| is_indexed_alike(&earlier, &entry)) {
            self.unlist(entry.person.lmid);
            self.index(&entry.person);
        }
        self.store(entry);
    }

    pub fn remove(&mut self, lmid: Lmid) {
        for assignment in self.unlist(lmid).iter().flat_map(|entry| &entry.assignments) {
            leave(&mut self.holders, &assignment.role, lmid);
        }
    }

    pub fn put_assignment(&mut self, assignment: Arc<Assignment>) {
        let Some(mut entry) = self.get(assignment.person).cloned() else { return };
        join(&mut self.holders, &assignment.role, assignment.person);
        entry.hold(assignment);
        self.store(entry);
    }

    pub fn remove_assignment(&mut self, assignment: &Assignment) {
        let Some(entry) = self.get(assignment.person).map(|entry| entry.without(assignment.id)) else { return };
        if entry.assignments.iter().all(|held| held.role != assignment.role) {
            leave(&mut self.holders, &assignment.role, assignment.person);
        }
        self.store(entry);
    }

    fn store(&mut self, entry: Entry) {
        let entry = Arc::new(entry);
        self.by_name.put(self.unit_index.listed(entry.clone()));
        if let Some(earlier) = self.by_lmid.insert(entry.person.lmid, entry.clone()) {
            self.remove_dates(&earlier);
            self.group_hashes.remove(&earlier);
        }
        self.group_hashes.add(&entry);
        self.dates.extend(dated(&entry));
    }

    fn remove_dates(&mut self, entry: &Entry) {
        for date in dated(entry) {
            self.dates.remove(&date);
        }
    }

    fn index(&mut self, person: &Person) {
        let lmid = person.lmid;
        self.sign_in_names.extend(hashed_names(person));
        self.source_keys.extend(source_keys(person).map(|key| (key, lmid)));
        self.links.extend(person.link.clone().map(|account| (*account, lmid)));
        self.machines.extend(person.machine_of.map(|client| (client, lmid)));
        person.units.iter().for_each(|unit| join(&mut self.members, unit, lmid));
        person.details.manager.iter().for_each(|manager| join(&mut self.reports, manager, lmid));
        awaited_managers(person).for_each(|name| join(&mut self.awaited_managers, &name, lmid));
        self.turning_days.extend(turning_days(person));
        deputy(person).into_iter().for_each(|deputy| join(&mut self.represented, deputy, lmid));
        self.merged.extend(duplicates(person));
    }

    /// Removes a person from every index built from their own record, which is all but `holders`.
    fn unlist(&mut self, lmid: Lmid) -> Option<Arc<Entry>> {
        let entry = self.by_lmid.remove(&lmid)?;
        let person = &entry.person;
        self.remove_dates(&entry);
        self.group_hashes.remove(&entry);
        self.by_name.remove(&self.unit_index.listed(entry.clone()));
        for name in hashed_names(person) {
            self.sign_in_names.remove(&name);
        }
        for key in source_keys(person) {
            // When a merge is loaded, the person who takes over the key can come before the one who goes.
            if self.source_keys.get(&key) == Some(&lmid) {
                self.source_keys.remove(&key);
            }
        }
        if let Some(account) = person.link.as_deref().filter(|account| self.links.get(*account) == Some(&lmid)) {
            self.links.remove(account);
        }
        if let Some(client) = person.machine_of.filter(|client| self.machines.get(client) == Some(&lmid)) {
            self.machines.remove(&client);
        }
        person.units.iter().for_each(|unit| leave(&mut self.members, unit, lmid));
        person.details.manager.iter().for_each(|manager| leave(&mut self.reports, manager, lmid));
        awaited_managers(person).for_each(|name| leave(&mut self.awaited_managers, &name, lmid));
        deputy(person).into_iter().for_each(|deputy| leave(&mut self.represented, deputy, lmid));
        for duplicate in &person.merged {
            if self.merged.get(duplicate) == Some(&lmid) {
                self.merged.remove(duplicate);
            }
        }
        for day in turning_days(person) {
            self.turning_days.remove(&day);
        }
        Some(entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_with_the_same_hash_stay_apart() {
        let mut seen = HashMap::new();
        let mut names = (0..).map(|number| format!("user{number}"));
        let (first, second) = names.find_map(|name| Some((seen.insert(hash(&name), name.clone())?, name))).unwrap();
        let mut people = People::default();
        let mut insert_person = |number, username: &str| {
            let details = PersonDetails { username: username.into(), ..PersonDetails::default() };
            people.put(Arc::new(Person { lmid: Lmid(number), details, ..Person::default() }));
            [&first, &second].map(|name| people.signing_in_as(name))
        };
        assert_eq!(insert_person(1, &first), [Some(Lmid(1)), None]);
        assert_eq!(insert_person(2, &second), [Some(Lmid(1)), Some(Lmid(2))]);
        assert_eq!(insert_person(1, "other"), [None, Some(Lmid(2))]);
    }
}
