//! Sorting the accounts and memberships of a target into findings, page by page.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use model::accounts::*;
use model::distinguished_name;
use model::history::FieldChange;
use model::records::{Lmid, RoleId};
use serde_json::json;

use super::{Demand, DueAccount, match_key};

/// An account that was listed, as far as memberships need it.
struct Listed {
    id: String,
    name: String,
    person: Option<Lmid>,
}

pub struct Comparison {
    pub demand: Demand,
    /// The linked accounts that the listing has not shown yet, by their IDs.
    unseen: HashMap<String, StoredAccount>,
    has_link: HashSet<Lmid>,
    /// People who are due an account and have none, by their match key.
    claimants: HashMap<String, Vec<Lmid>>,
    candidates: HashMap<String, Vec<FoundAccount>>,
    /// By the key of their reference.
    listed: HashMap<String, Listed>,
    /// The people who are due a group, and have an account to put into it.
    due_members: BTreeMap<RoleId, BTreeSet<Lmid>>,
    pub counts: BTreeMap<FindingKind, usize>,
    pub findings: Vec<Finding>,
    /// Whose accounts have to be sent again.
    pub to_mend: BTreeSet<Lmid>,
    /// The memberships of linked accounts that are not due.
    pub strays: Vec<(Lmid, RoleId)>,
}

impl Comparison {
    pub fn new(demand: Demand, stored: Vec<StoredAccount>) -> Self {
        let epoch = demand.target.epoch;
        let mut own = Self {
            claimants: demand.claimants(),
            demand,
            unseen: HashMap::new(),
            has_link: HashSet::new(),
            candidates: HashMap::new(),
            listed: HashMap::new(),
            due_members: BTreeMap::new(),
            counts: BTreeMap::new(),
            findings: Vec::new(),
            to_mend: BTreeSet::new(),
            strays: Vec::new(),
        };
        let is_directory = own.demand.details().is_directory();
        for account in stored {
            // A directory's IDs are unique everywhere. At another SCIM service, the same ID can be someone else's.
            if let Some(handle) = account.handle.as_ref().filter(|_| is_directory || account.epoch == epoch) {
                own.has_link.insert(account.person);
                own.unseen.insert(handle.id.clone(), account);
            }
        }
        own.claimants.values_mut().for_each(|people| people.retain(|person| !own.has_link.contains(person)));
        own.claimants.retain(|_, people| !people.is_empty());
        own
    }

    pub fn add_account(&mut self, found: FoundAccount) {
        let (key, name) = (self.reference_key(&found.handle.reference), self.name_of(&found));
        // Pages can overlap if the target changes meanwhile.
        if self.listed.contains_key(&key) {
            return;
        }
        let stored = self.unseen.remove(&found.handle.id);
        let person = stored.as_ref().map(|stored| stored.person);
        self.listed.insert(key, Listed { id: found.handle.id.clone(), name: name.clone(), person });
        let value = match_key(found.value(self.demand.details().matched_by()));
        match stored {
            Some(stored) => self.compare(&stored, &found, FindingKind::Different),
            None if found.is_foreign || self.demand.details().protects(&name) => {}
            None if self.claimants.contains_key(&value) => self.candidates.entry(value).or_default().push(found),
            None => {
                self.add(Finding { account: Some(found.handle), ..Finding::new(FindingKind::Unknown, None, &name) })
            }
        }
    }

    /// Call this only after a listing that finished.
    pub fn finish_accounts(&mut self) {
        for stored in std::mem::take(&mut self.unseen).into_values() {
            if self.demand.of(stored.person).is_some() {
                self.add(Finding::new(
                    FindingKind::Missing,
                    Some(stored.person),
                    stored.value(self.demand.name_attribute()),
                ));
            }
        }
        let without_link: Vec<Lmid> = self.demand.people().filter(|person| !self.has_link.contains(person)).collect();
        for person in without_link {
            let due = self.demand.of(person).unwrap_or_default();
            let key = match_key(&self.demand.first_choice(&due, self.demand.details().matched_by()));
            let is_alone = self.claimants.get(&key).is_some_and(|people| people.len() == 1);
            let name = self.demand.first_choice(&due, self.demand.name_attribute());
            match self.candidates.get(&key).cloned().unwrap_or_default().as_slice() {
                [] => {
                    self.expect_in_groups(person, &due);
                    self.add(Finding::new(FindingKind::Missing, Some(person), &name));
                }
                [found] if is_alone && found.enabled => {
                    let key = self.reference_key(&found.handle.reference);
                    self.listed.entry(key).and_modify(|listed| listed.person = Some(person));
                    let stored = StoredAccount { handle: Some(found.handle.clone()), ..StoredAccount::of(person) };
                    self.compare(&stored, found, FindingKind::Matched);
                }
                _ => self.add(Finding::new(FindingKind::Question, Some(person), &name)),
            }
        }
    }

    fn compare(&mut self, stored: &StoredAccount, found: &FoundAccount, if_different: FindingKind) {
        let due = self.demand.of(stored.person);
        let wanted = self.demand.wanted(stored, due.as_ref());
        let mut differences = Vec::new();
        let mut check = |field: &str, before: serde_json::Value, after: serde_json::Value| {
            differences.extend((before != after).then(|| FieldChange { field: field.to_owned(), before, after }));
        };
        for (attribute, value) in &wanted.attributes {
            // Some services store a name in lower case.
            if attribute != self.demand.name_attribute() || match_key(value) != match_key(found.value(attribute)) {
                check(attribute, json!(found.value(attribute)), json!(value));
            }
        }
        if let Some([has, due]) = wanted.place.map(|place| [found.place.join(" / "), place.join(" / ")])
            && found.enabled
            && match_key(&has) != match_key(&due)
        {
            check("container", json!(has), json!(due));
        }
        check("enabled", json!(found.enabled), json!(wanted.enabled));
        let kind = match &due {
            _ if differences.is_empty() && if_different == FindingKind::Different => FindingKind::AsDue,
            None => FindingKind::NotDue,
            Some(_) => if_different,
        };
        due.inspect(|due| self.expect_in_groups(stored.person, due));
        let finding = Finding::new(kind, Some(stored.person), &self.name_of(found));
        self.add(Finding { differences, account: Some(found.handle.clone()), ..finding });
    }

    fn expect_in_groups(&mut self, person: Lmid, due: &DueAccount) {
        for role in &due.groups {
            self.due_members.entry(*role).or_default().insert(person);
        }
    }

    pub fn add_group_finding(&mut self, kind: FindingKind, role: RoleId, name: &str) {
        self.add(Finding { role: Some(role), ..Finding::new(kind, None, name) });
    }

    pub fn expects_members(&self, role: RoleId) -> bool {
        self.due_members.contains_key(&role)
    }

    /// Takes the references of all the members of a role's group.
    pub fn add_members(&mut self, role: RoleId, members: Vec<String>) {
        let mut missing = self.due_members.remove(&role).unwrap_or_default();
        for reference in members {
            let listed = self.listed.get(&self.reference_key(&reference));
            let (person, name) = listed.map_or((None, reference.as_str()), |listed| (listed.person, &listed.name));
            let is_due = person.is_some_and(|person| missing.remove(&person));
            let kind = if is_due { FindingKind::MembershipAsDue } else { FindingKind::UnknownMembership };
            let finding = Finding { role: Some(role), ..Finding::new(kind, person, name) };
            let id = listed.map(|listed| listed.id.clone()).unwrap_or_default();
            self.add(Finding { account: Some(Handle { id, reference }), ..finding });
        }
        for person in missing {
            self.add(Finding { role: Some(role), ..Finding::new(FindingKind::MissingMembership, Some(person), "") });
        }
    }

    fn add(&mut self, finding: Finding) {
        use FindingKind::*;
        match (finding.kind, finding.person, finding.role) {
            (UnknownMembership, Some(person), Some(role)) => self.strays.push((person, role)),
            (Missing | Matched | Different | NotDue | MissingMembership, Some(person), _) => {
                self.to_mend.insert(person);
            }
            _ => {}
        }
        let count = self.counts.entry(finding.kind).or_default();
        *count += 1;
        if *count <= FINDINGS_KEPT && !matches!(finding.kind, AsDue | MembershipAsDue) {
            self.findings.push(finding);
        }
    }

    fn name_of(&self, found: &FoundAccount) -> String {
        let name = found.value(self.demand.name_attribute());
        if name.is_empty() { found.handle.reference.clone() } else { name.to_owned() }
    }

    fn reference_key(&self, reference: &str) -> String {
        let key = self.demand.details().is_directory().then(|| distinguished_name::key_of(reference)).flatten();
        key.unwrap_or_else(|| reference.to_owned())
    }
}
