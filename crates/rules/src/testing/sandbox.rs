//! A directory in memory, with a clock, two corporations and every kind of administrator.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::TimeDelta;
use model::history::{Change, PastChange};
use model::overview::PeopleOrder;
use model::records::BuiltIn::*;
use model::records::*;
use model::review_items::{Item, ItemId, Sheet, SheetId};
use model::search::Terms;
use model::{Principal, Result};
use proptest::test_runner::{Config, RngSeed};

use crate::directory::DirectoryLoader;
use crate::jobs::Affected;
use crate::transaction::Effect;
use crate::undo::Commit;
use crate::users::{NewPerson, PeopleFilter};
use crate::{Directory, Transaction, View};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(266), failure_persistence: None, ..Config::default() }
}

const UNITS: [(&str, Option<&str>); 7] = [
    ("100", None),
    ("110", Some("100")),
    ("110000001", Some("110")),
    ("110000002", Some("110000001")),
    ("120", Some("100")),
    ("120000001", Some("120")),
    ("200", None),
];

/// Each person's unit, and roles in the order of granting. A role that takes an OUID gets the unit beside it.
const PEOPLE: &[(&str, &[(BuiltIn, &str)])] = &[
    ("100", &[(ImsAdminTag, ""), (ImsUserAdmin, ""), (RoleAdmin, ""), (ResetPassword, "")]),
    ("100", &[(SupportTag, ""), (ImsUserAdmin, "")]),
    ("100", &[(CorporateAdminTag, ""), (CorporateUserAdmin, "100"), (ResetPassword, "")]),
    ("110", &[(CompanyAdminTag, ""), (CompanyUserAdmin, "110"), (ResetPassword, "")]),
    ("110000001", &[(OrgAdminTag, ""), (OrgUserAdmin, "110000001"), (ResetPassword, "")]),
    // Peers whose scope lies elsewhere, and demoted administrators with dormant rights.
    ("110000001", &[(OrgAdminTag, ""), (OrgUserAdmin, "120000001")]),
    ("110000001", &[(CompanyAdminTag, ""), (CompanyUserAdmin, "120")]),
    ("110000002", &[(OrgAdminTag, ""), (OrgUserAdmin, "120000001"), (RegisteredUserTag, "")]),
    ("110000002", &[(ImsAdminTag, ""), (SuperAdmin, ""), (RegisteredUserTag, "")]),
    ("", &[(OrgAdminTag, ""), (OrgUserAdmin, "120000001")]),
    ("110000002", &[]),
    ("120000001", &[]),
    ("", &[]),
];

#[derive(Clone)]
pub struct Sandbox {
    pub directory: Directory,
    pub now: Instant,
    /// Each change so far, with its time.
    pub history: Vec<(Instant, Change)>,
    /// Each effect so far, such as a mail or a stored password.
    pub effects: Vec<Effect>,
    /// For each commit so far, whose access it may have changed.
    pub affected: Vec<Affected>,
    /// Each commit so far that changed something, as an undo reads it from the history.
    pub commits: Vec<Arc<Commit>>,
    /// The items of the reviews, as the store would hold them.
    pub sheets: BTreeMap<SheetId, Sheet>,
}

pub fn new_person(name: &str, unit: Option<UnitId>) -> NewPerson {
    let details = PersonDetails {
        username: name.into(),
        first_name: name.into(),
        last_name: "Test".into(),
        ..PersonDetails::default()
    };
    NewPerson { uuid: name.into(), details, units: unit.into_iter().collect(), ..NewPerson::default() }
}

fn recorded(change: &Change) -> (PastChange, Option<RoleId>) {
    let Change { action, key, person, .. } = change.clone();
    (PastChange { action, key, person, fields: change.fields() }, change.role())
}

impl Sandbox {
    /// Only the built-in objects and the first super administrator.
    pub fn empty(configuration: Configuration) -> Self {
        let (directory, now) = (Directory::new(configuration.into()), "2030-03-01T09:00:00Z".parse().unwrap());
        let (history, effects, affected, commits, sheets) = Default::default();
        let mut sandbox = Self { directory, now, history, effects, affected, commits, sheets };
        sandbox.commit(Principal::Operator, |transaction| transaction.initialize("admin")).unwrap();
        sandbox
    }

    pub fn new() -> Self {
        let mut sandbox = Self::empty(Configuration::default());
        for (id, parent) in UNITS {
            sandbox.arrange(|transaction| {
                let parent = parent.map(UnitId::from);
                let level = Level::below(parent.as_ref().map(|parent| transaction.unit(parent).unwrap().level));
                let details = UnitDetails { name: id.into(), ..UnitDetails::default() };
                transaction.create_unit(Placement { level, parent, id: Some(id.into()) }, details)
            });
        }
        for (number, (unit, roles)) in PEOPLE.iter().enumerate() {
            let new = new_person(&format!("person{number}"), Some(UnitId::from(*unit)).filter(|_| !unit.is_empty()));
            let lmid = sandbox.arrange(|transaction| transaction.create_person(new));
            for (role, scope) in *roles {
                let details = AssignmentDetails::with_parameter(SCOPE_PARAMETER, scope);
                sandbox.arrange(|transaction| transaction.grant(lmid, role.id(), details));
            }
        }
        sandbox
    }

    /// Commits one second later, so that no two changes have the same time.
    pub fn act<T>(&mut self, actor: Principal, steps: impl FnOnce(&mut Transaction) -> Result<T>) -> Result<T> {
        self.now += TimeDelta::seconds(1);
        self.commit(actor, steps)
    }

    /// Runs the steps in one transaction, which is dropped if they are refused. The clock stands still.
    pub fn commit<T>(&mut self, actor: Principal, steps: impl FnOnce(&mut Transaction) -> Result<T>) -> Result<T> {
        let mut transaction = Transaction::new(View::new(self.directory.clone(), actor, self.now)?);
        let value = steps(&mut transaction)?;
        let change_set = transaction.into_change_set()?;
        self.history.extend(change_set.changes().iter().map(|change| (self.now, change.clone())));
        self.effects.extend_from_slice(change_set.effects());
        for effect in change_set.effects() {
            if let Effect::StoreSheet { sheet, .. } = effect {
                self.sheets.insert(sheet.id, sheet.clone());
            }
        }
        self.affected.push(change_set.affected());
        if !change_set.changes().is_empty() {
            let changes = change_set.changes().iter().map(recorded).collect();
            self.commits.push(Commit { author: Some(actor), at: self.now, changes, later: Vec::new() }.into());
        }
        self.directory = change_set.into_directory();
        Ok(value)
    }

    pub fn arrange<T>(&mut self, steps: impl FnOnce(&mut Transaction) -> Result<T>) -> T {
        self.act(Principal::Operator, steps).unwrap()
    }

    /// Applies business roles to everyone who waits for that, and records what has ended.
    pub fn run_jobs(&mut self) {
        let jobs = |transaction: &mut Transaction| {
            let upkeep = transaction.upkeep()?;
            transaction.apply_business_roles_to_batch(&upkeep, &upkeep.awaiting_business_roles, 0)?;
            transaction.record_ends(&upkeep.expired, &upkeep.lapsed)
        };
        self.commit(Principal::Operator, jobs).unwrap();
    }

    /// A directory that is loaded from this one's records, as after a restart.
    pub fn reloaded(&self) -> Directory {
        let mut empty = Directory::new(self.directory.configuration.clone());
        (empty.counters, empty.retired_units) = (self.directory.counters, self.directory.retired_units.clone());
        let mut loading = DirectoryLoader::new(empty);
        Kind::ALL.iter().flat_map(|kind| self.directory.records(*kind)).for_each(|record| loading.add(record));
        loading.finish()
    }

    pub fn review_items(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        let sheets = self.sheets.values();
        sheets.flat_map(|sheet| sheet.items.iter().enumerate().map(|(position, item)| (sheet.id.item(position), item)))
    }

    pub fn everything(&self) -> View {
        View::new(self.directory.clone(), Principal::Operator, self.now).unwrap()
    }

    pub fn people(&self) -> Vec<Lmid> {
        let view = self.everything();
        view.people(&PeopleFilter::default(), PeopleOrder::Lmid)
            .unwrap()
            .iter()
            .map(|entry| entry.person.lmid)
            .collect()
    }

    pub fn units(&self) -> Vec<UnitId> {
        self.everything().units(&Terms::default()).unwrap().iter().map(|unit| unit.id.clone()).collect()
    }
}
