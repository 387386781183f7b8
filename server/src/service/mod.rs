//! The services: every way in (browser, token, command, import) acts through a [`Service`].

mod account;
mod applications;
mod assignments;
mod backup;
mod browser;
mod bulk;
mod business_roles;
mod catalogues;
mod clients;
mod demo;
mod export;
mod figures;
mod history;
mod history_items;
mod idempotency;
mod import;
mod jobs;
mod mail;
mod node;
mod organizations;
mod own_data;
mod passwords;
mod pickers;
mod present;
mod profile;
mod provider;
mod queries;
mod requests;
mod roles;
mod scim;
mod second_factor;
mod secrets;
mod security;
mod session;
mod shop;
mod sign_in;
mod sources;
mod spreadsheet;
mod status;
mod store;
mod tenants;
mod throttle;
mod tokens;
mod upstream;
mod users;
mod verify;
mod writing;

use std::net::IpAddr;
use std::sync::Arc;

pub use backup::{BackupError, CheckedBackup, Summary, is_backup};
use chrono::TimeDelta;
pub use demo::DemoSignIn;
use domain::history::{Action, FieldChange, Way};
use domain::model::{Instant, Key, Kind, RoleId, Secret};
use domain::{Decision, Language, Permission, Principal, Problem, Refusal, RefusalKind, View};
pub use export::{Dataset, Row};
pub use figures::Figures;
pub use idempotency::Idempotency;
pub use import::{Import, ImportReport, Rehearsed};
pub use mail::Smtp;
pub use node::{Clock, Node, NodeOptions};
pub use provider::{Authorization, ClientCredentials, Logout, OauthError, Parameters, paths};
pub use scim::Scim;
pub use secrets::random_password;
pub use session::{Presented, SessionChange, Visitor};
pub use sign_in::Entered;
pub use spreadsheet::Spreadsheet;
pub use store::{DATA_FORMAT, DatabaseServer, Relay, Store, StoreError};
use store::{HistoryEntry, RefusedOperation, Stamp};
pub use upstream::{Attempt, Upstream};
pub use verify::Verdict;

/// People per commit of bulk work: enough to spread the cost of a synced commit, few enough to let other writers in.
const BATCH: usize = 100;
const REASON_LIMIT: usize = 500;

/// The directory at the disposal of one authenticated actor.
#[derive(Clone)]
pub struct Service {
    node: Arc<Node>,
    principal: Principal,
    way: Way,
    address: Option<IpAddr>,
    language: Language,
    /// Zero but for the demo, whose sample data comes with a past.
    backdated: TimeDelta,
    idempotency: Option<Idempotency>,
    /// The hash of the session that the request came in.
    session: Option<Secret>,
}

impl api::Backend for Service {}

/// For work that looks at everyone, and so stays off the threads that answer requests.
async fn aside<T: Send + 'static>(work: impl FnOnce() -> Decision<T> + Send + 'static) -> Decision<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Problem::Failed { cause: error.to_string() })?
}

/// What a write is about, for the history entry in case it is refused.
struct Intent {
    operation: &'static str,
    object: Option<Key>,
    role: Option<RoleId>,
}

impl Intent {
    fn new(operation: &'static str) -> Self {
        Self { operation, object: None, role: None }
    }

    fn on(operation: &'static str, kind: Kind, id: impl ToString) -> Self {
        // The id is the caller's text, and may be no id at all.
        Self { operation, object: Some(Key { kind, id: id.to_string().chars().take(64).collect() }), role: None }
    }

    fn with_role(self, role: Option<RoleId>) -> Self {
        Self { role, ..self }
    }
}

impl Service {
    /// Whoever runs a command on this machine.
    pub fn operator(node: &Arc<Node>) -> Self {
        Self {
            node: node.clone(),
            principal: Principal::Operator,
            way: Way::Command,
            address: None,
            language: Language::English,
            backdated: TimeDelta::zero(),
            idempotency: None,
            session: None,
        }
    }

    fn acting_as(&self, principal: Principal) -> Self {
        Self { principal, ..self.clone() }
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// The actor's rights are worked out afresh for each view, so a withdrawn one is gone at once.
    pub async fn view(&self) -> Decision<View> {
        let mut view = View::new(self.node.directory().await?, self.principal, self.now())?;
        view.language = self.language;
        Ok(view)
    }

    fn now(&self) -> Instant {
        self.node.now() - self.backdated
    }

    /// For a screen whose objects others may look up by name, but not open.
    async fn view_for(&self, permission: Permission) -> Decision<View> {
        let view = self.view().await?;
        view.require(permission)?;
        Ok(view)
    }

    async fn record_refusal(&self, intent: &Intent, refusal: &Refusal) -> Decision {
        // A slip in a form is no attempt that an auditor needs to see.
        if refusal.problem == Problem::InvalidFields || refusal.problem.kind() == RefusalKind::Unavailable {
            return Ok(());
        }
        let [reason, german_reason] = [Language::English, Language::German]
            .map(|language| refusal.describe(language).chars().take(REASON_LIMIT).collect());
        let entry = HistoryEntry {
            refusal: Some(RefusedOperation {
                operation: intent.operation.to_owned(),
                code: refusal.problem.code(),
                reason,
                german_reason,
            }),
            role: intent.role,
            ..HistoryEntry::of_event(Action::Refused, intent.object.clone(), &self.stamp(self.now()))
        };
        self.node.record_event(&entry).await
    }

    /// An auditor wants to know who took data away, too.
    async fn record_export(&self, dataset: &str, csv: &api::Csv) -> Decision {
        let rows = FieldChange { field: "rows".to_owned(), before: serde_json::Value::Null, after: csv.rows.into() };
        let event = HistoryEntry::of_event(Action::Exported, None, &self.stamp(self.now()));
        self.node.record_event(&HistoryEntry { label: format!("{dataset}.csv"), fields: vec![rows], ..event }).await
    }

    fn stamp(&self, at: Instant) -> Stamp {
        let actor = match self.principal {
            Principal::Visitor => None,
            Principal::LinkHolder(lmid) => Some(Principal::Person(lmid)),
            other => Some(other),
        };
        Stamp { at, actor, way: self.way, address: self.address }
    }
}
