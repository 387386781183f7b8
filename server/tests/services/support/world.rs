//! `World`, a node with an in-memory database, a clock that tests control, and a small tree of units.

use std::sync::{Arc, Mutex};

use model::records::{Configuration, Instant, RoleId};
use protocols::Site;
use rolebook::router;
use services::{Database, Dataset, LdapOptions, Node, NodeOptions, Service};
use tempfile::TempDir;

use super::*;

pub const PASSWORD: &str = "correct horse battery";

// GROUP holds FREIGHT (with FINANCE, and PAYABLES below that) and RETAIL (with STORES). OTHER stands alone.
pub const GROUP: &str = "100";
pub const FREIGHT: &str = "266";
pub const FINANCE: &str = "266000001";
pub const PAYABLES: &str = "266000002";
pub const RETAIL: &str = "031";
pub const STORES: &str = "031000001";
pub const OTHER: &str = "200";

pub struct World {
    pub node: Arc<Node>,
    pub operator: Service,
    pub admin: Persona,
    pub stranger: Persona,
    pub options: NodeOptions,
    pub store: Database,
    clock: Arc<Mutex<Instant>>,
    _mail: Arc<TempDir>,
}

impl World {
    pub async fn empty(configuration: Configuration) -> Self {
        let clock = Arc::new(Mutex::new("2030-03-01T09:00:00Z".parse().unwrap()));
        let (mail, read) = (TempDir::new().unwrap(), clock.clone());
        let options = NodeOptions {
            configuration,
            clock: Arc::new(move || *read.lock().unwrap()),
            session_idle: TimeDelta::minutes(30),
            session_lifetime: TimeDelta::hours(12),
            mail_folder: mail.path().to_owned(),
            import_folder: None,
            backups: None,
            proofs: None,
            mail_sender: "rolebook@example.org".parse().unwrap(),
            smtp: None,
            public_url: "https://ims.example.org".parse().unwrap(),
            policy: Some("Be kind.".into()),
            login_provider: None,
            password_sign_in: true,
            limits: Default::default(),
            ldap: Some(LdapOptions { url: "ldaps://ims.example.org:636".into(), base: "dc=rolebook".into() }),
            background: None,
        };
        Self::start(Database::in_memory().await.unwrap(), options, clock, Arc::new(mail)).await
    }

    async fn start(store: Database, options: NodeOptions, clock: Arc<Mutex<Instant>>, mail: Arc<TempDir>) -> Self {
        let node = Node::start(store.clone(), options.clone()).await.unwrap();
        let stranger = Persona {
            router: router(Site::new(node.clone())),
            lmid: 0,
            address: "192.0.2.1:4000".parse().unwrap(),
            headers: vec![("content-type", "application/json".into()), ("host", "ims.test".into())],
        };
        let (operator, admin) = (Service::operator(&node), stranger.clone());
        let mut world = Self { node, operator, admin, stranger, options, store, clock, _mail: mail };
        world.admin = world.persona("admin").await;
        world
    }

    pub async fn new() -> Self {
        Self::configured(Configuration::default()).await
    }

    pub async fn configured(configuration: Configuration) -> Self {
        let world = Self::empty(configuration).await;
        for (level, parent, id, name) in [
            ("corporation", None, GROUP, "Group"),
            ("company", Some(GROUP), FREIGHT, "Freight"),
            ("unit", Some(FREIGHT), FINANCE, "Finance"),
            ("unit", Some(FINANCE), PAYABLES, "Payables"),
            ("company", Some(GROUP), RETAIL, "Retail"),
            ("unit", Some(RETAIL), STORES, "Stores"),
            ("corporation", None, OTHER, "Other"),
        ] {
            world.admin.create_unit(level, parent, Some(id), name).await.ok();
        }
        world
    }

    /// Starts another node on the same database, which also simulates a restart.
    pub async fn second_node(&self) -> Self {
        self.with_options(self.options.clone()).await
    }

    pub async fn assert_a_restart_loads_the_same(&self) {
        let loaded = self.second_node().await.node.directory().await.unwrap();
        assert_eq!(self.node.directory().await.unwrap(), loaded);
        assert_eq!(self.store.verify(&self.options).await.unwrap().faults, [""; 0]);
    }

    pub fn now(&self) -> Instant {
        *self.clock.lock().unwrap()
    }

    pub fn in_days(&self, days: i64) -> Instant {
        self.now() + TimeDelta::days(days)
    }

    pub fn pass(&self, time: TimeDelta) {
        *self.clock.lock().unwrap() += time;
    }

    pub async fn persona(&self, name: &str) -> Persona {
        let token = self.operator.create_token(name, "").await.unwrap();
        let lmid = self.node.directory().await.unwrap().account(name).unwrap().0.into();
        Persona { lmid, ..self.stranger.with_header("authorization", format!("Bearer {}", token.expose())) }
    }

    pub async fn person(&self, name: &str, units: &[&str]) -> u64 {
        self.admin.create_user(name, units, json!({})).await.ok()["lmid"].as_u64().unwrap()
    }

    /// Creates a member of `unit` with these roles. A role that takes an OUID is granted for that unit.
    pub async fn appoint(&self, name: &str, unit: &str, roles: &[BuiltIn]) -> Persona {
        let lmid = self.person(name, &[unit]).await;
        for role in roles {
            match role.scope_level() {
                Some(_) => self.admin.delegate(lmid, *role, unit).await.ok(),
                None => self.admin.grant(lmid, *role).await.ok(),
            };
        }
        self.persona(name).await
    }

    pub async fn corporate_admin(&self) -> Persona {
        self.appoint("corporate", GROUP, &[CorporateAdminTag, CorporateUserAdmin]).await
    }

    pub async fn company_admin(&self) -> Persona {
        self.appoint("company", FREIGHT, &[CompanyAdminTag, CompanyUserAdmin]).await
    }

    pub async fn unit_admin(&self) -> Persona {
        self.appoint("unit", FINANCE, &[OrgAdminTag, OrgUserAdmin]).await
    }

    /// The application `erp`, which is created on first use.
    pub async fn application(&self) -> Value {
        let found = self.admin.call("applications/search", json!({"text": "erp"})).await.ok();
        match each(&found, "/id").pop() {
            Some(id) => id,
            None => self.admin.create("applications", json!({"name": "ERP", "technical_name": "erp"})).await.ok()["id"]
                .take(),
        }
    }

    pub async fn role_details(&self, name: &str, changes: Value) -> Value {
        merged(json!({"name": name, "technical_name": name, "application": self.application().await}), changes)
    }

    pub async fn role(&self, name: &str, changes: Value) -> RoleId {
        let created = self.admin.create("roles", self.role_details(name, changes).await).await.ok();
        serde_json::from_value(created["role"]["id"].clone()).unwrap()
    }

    pub async fn export(&self, dataset: Dataset) -> Vec<Value> {
        let mut rows = Vec::new();
        let collect = |row: Vec<Value>| {
            rows.push(dataset.columns().iter().copied().zip(row).collect());
            Ok::<(), model::Refusal>(())
        };
        self.operator.export(dataset, None, collect).await.unwrap();
        rows
    }

    /// Starts another node on the same database with different settings, as a restart would.
    pub async fn with_options(&self, options: NodeOptions) -> Self {
        Self::start(self.store.clone(), options, self.clock.clone(), self._mail.clone()).await
    }

    /// Starts another node on the same database, which seals secrets under the first of these keys.
    pub async fn with_keys(&self, keys: &[&str]) -> Self {
        let store = self.store.clone().with_keys(&Vec::from_iter(keys.iter().map(|key| key.to_string().into())));
        Self::start(store, self.options.clone(), self.clock.clone(), self._mail.clone()).await
    }

    /// Every row of every table.
    pub async fn dump(&self) -> String {
        self.store.dump().await.unwrap().to_string()
    }
}
