//! A small organization with a super administrator, and a clock that moves only when a test says so.

use std::cell::RefCell;
use std::rc::Rc;

use model::history::Action;
use model::mail::{Mail, Topic};

use super::sandbox::Sandbox;
use super::*;
use crate::transaction::Effect;
use crate::undo::Commit;

// GROUP holds FREIGHT (with FINANCE, and PAYABLES below that) and RETAIL (with STORES). OTHER stands alone.
pub const GROUP: &str = "100";
pub const FREIGHT: &str = "266";
pub const FINANCE: &str = "266000001";
pub const PAYABLES: &str = "266000002";
pub const RETAIL: &str = "031";
pub const STORES: &str = "031000001";
pub const OTHER: &str = "200";

pub struct World {
    pub admin: Persona,
    pub(super) sandbox: Rc<RefCell<Sandbox>>,
}

impl World {
    pub fn new() -> Self {
        Self::configured(Configuration::default())
    }

    /// Without any units.
    pub fn empty(configuration: Configuration) -> Self {
        let sandbox = Rc::new(RefCell::new(Sandbox::empty(configuration)));
        Self { admin: Persona { sandbox: sandbox.clone(), lmid: Lmid::FIRST_ADMINISTRATOR }, sandbox }
    }

    pub fn configured(configuration: Configuration) -> Self {
        let world = Self::empty(configuration);
        for (level, parent, id, name) in [
            (Level::Corporation, None, GROUP, "Group"),
            (Level::Company, Some(GROUP), FREIGHT, "Freight"),
            (Level::Unit, Some(FREIGHT), FINANCE, "Finance"),
            (Level::Unit, Some(FINANCE), PAYABLES, "Payables"),
            (Level::Company, Some(GROUP), RETAIL, "Retail"),
            (Level::Unit, Some(RETAIL), STORES, "Stores"),
            (Level::Corporation, None, OTHER, "Other"),
        ] {
            world.admin.create_unit(level, parent, Some(id), name).unwrap();
        }
        world
    }

    pub fn now(&self) -> Instant {
        self.sandbox.borrow().now
    }

    pub fn in_days(&self, days: i64) -> Instant {
        self.now() + TimeDelta::days(days)
    }

    /// The day so many days from today, in UTC.
    pub fn day(&self, days: i64) -> chrono::NaiveDate {
        self.in_days(days).date_naive()
    }

    pub fn pass_days(&self, days: i64) {
        self.pass(TimeDelta::days(days));
    }

    pub fn last_commit(&self) -> Commit {
        Commit::clone(self.sandbox.borrow().commits.last().unwrap())
    }

    /// The actions of the last commit that changed something.
    pub fn last_actions(&self) -> Vec<Action> {
        self.last_commit().changes.iter().map(|(change, _)| change.action).collect()
    }

    pub fn pass(&self, time: TimeDelta) {
        self.sandbox.borrow_mut().now += time;
    }

    pub fn run_jobs(&self) {
        self.sandbox.borrow_mut().run_jobs();
    }

    /// One transaction of an actor who is no person, such as a source.
    pub fn act_as<T>(&self, actor: Principal, steps: impl FnOnce(&mut crate::Transaction) -> Result<T>) -> Result<T> {
        self.sandbox.borrow_mut().commit(actor, steps)
    }

    /// The effects since the last call.
    pub fn take_effects(&self) -> Vec<Effect> {
        std::mem::take(&mut self.sandbox.borrow_mut().effects)
    }

    /// The address and the topic of each mail among [`Self::take_effects`].
    pub fn take_mail(&self) -> Vec<(String, Topic)> {
        let sent = |effect| match effect {
            Effect::Send(Mail { address, topic, .. }) => Some((address, topic)),
            _ => None,
        };
        self.take_effects().into_iter().filter_map(sent).collect()
    }

    pub fn persona(&self, lmid: Lmid) -> Persona {
        Persona { sandbox: self.sandbox.clone(), lmid }
    }

    pub fn person(&self, name: &str, units: &[&str]) -> Lmid {
        self.admin.create_user(name, units, json!({})).unwrap()
    }

    /// Someone with no further roles, and the address NAME@example.org.
    pub fn member(&self, name: &str, units: &[&str]) -> Persona {
        self.persona(self.admin.create_user(name, units, json!({"email": format!("{name}@example.org")})).unwrap())
    }

    /// A member of `unit` with these roles. A role that takes an OUID gets that unit.
    pub fn appoint(&self, name: &str, unit: &str, roles: &[BuiltIn]) -> Persona {
        let lmid = self.person(name, &[unit]);
        for role in roles {
            match role.scope_level() {
                Some(_) => self.admin.delegate(lmid, *role, unit).unwrap(),
                None => self.admin.grant(lmid, *role).unwrap(),
            };
        }
        self.persona(lmid)
    }

    pub fn corporate_admin(&self) -> Persona {
        self.appoint("corporate", GROUP, &[CorporateAdminTag, CorporateUserAdmin])
    }

    pub fn company_admin(&self) -> Persona {
        self.appoint("company", FREIGHT, &[CompanyAdminTag, CompanyUserAdmin])
    }

    pub fn unit_admin(&self) -> Persona {
        self.appoint("unit", FINANCE, &[OrgAdminTag, OrgUserAdmin])
    }

    /// The application `erp`, which is created on first use.
    pub fn application(&self) -> ApplicationId {
        let view = self.admin.view();
        let known = view.applications(&Terms::parse("erp").unwrap()).unwrap().pop().map(|application| application.id);
        known.unwrap_or_else(|| self.admin.create_application(json!({"name": "ERP", "technical_name": "erp"})).unwrap())
    }

    pub fn role_details(&self, name: &str, changes: Value) -> Value {
        merged(json!({"name": name, "technical_name": name, "application": self.application()}), changes)
    }

    pub fn role(&self, name: &str, changes: Value) -> RoleId {
        self.admin.create_role(self.role_details(name, changes)).unwrap()
    }

    pub fn tenant(&self, name: &str) -> TenantId {
        self.admin.create_tenant(json!({"name": name})).unwrap()
    }

    pub fn source(&self, name: &str) -> SourceId {
        self.admin.act(|transaction| transaction.ensure_source(name, SourceKind::File)).unwrap().id
    }

    /// Creates a business role, and applies it to everyone.
    pub fn create_business_role(&self, details: Value) -> BusinessRoleId {
        let id = self.admin.define(details).unwrap();
        self.run_jobs();
        id
    }

    /// Changes a business role, and applies that to everyone.
    pub fn revise(&self, id: BusinessRoleId, changes: Value, keep: bool) {
        self.admin.confirm(self.admin.revision(id, changes, keep)).unwrap();
        self.run_jobs();
    }

    pub fn catalogue(&self, name: &str, catalogue_type: &str, roles: &[RoleId], unit: Option<&str>) -> CatalogueId {
        let details = json!({"name": name, "catalogue_type": catalogue_type, "roles": roles});
        let id = self.admin.create_catalogue(details).unwrap();
        unit.into_iter().for_each(|unit| self.admin.attach(id, unit).unwrap());
        id
    }

    /// A catalogue on FREIGHT in which `news` is self-service, `ledger` is on request, and `hidden` is not in the shop.
    /// A fourth role is self-service too, but above the class of an ordinary member.
    pub fn stock_shop(&self) -> [RoleId; 3] {
        let [news, ledger, hidden] = ["news", "ledger", "hidden"].map(|name| self.role(name, json!({})));
        let high = self.role("high", json!({"class": 30}));
        let offers = json!({"self_service": [news, high], "on_request": [ledger]});
        let details = merged(json!({"name": "Shop", "roles": [news, ledger, hidden, high]}), offers);
        self.admin.attach(self.admin.create_catalogue(details).unwrap(), FREIGHT).unwrap();
        [news, ledger, hidden]
    }
}
