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

use std::net::IpAddr;
use std::sync::Arc;

pub use backup::{BackupError, CheckedBackup, Summary, is_backup};
use chrono::TimeDelta;
pub use demo::DemoSignIn;
use domain::history::{Action, FieldChange, Way};
use domain::model::{Instant, Key, Kind, RoleId, Secret};
use domain::propose::Effect;
use domain::{Decision, Language, Permission, Principal, Problem, Proposal, Refusal, RefusalKind, View};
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
use store::{Committed, HistoryEntry, Receipt, RefusedOperation, Stamp};
pub use store::{DatabaseServer, Relay, Store, StoreError};
pub use upstream::{Attempt, Upstream};
pub use verify::Verdict;

const DECISION_ATTEMPTS: usize = 50;
/// After so many, a writer takes precedence. Otherwise quick writers elsewhere would always beat a slow one.
const RACES_TO_LOSE: usize = 2;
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

    /// For work that no caller will repeat under a key.
    async fn commit<T>(&self, intent: Intent, decide: impl Fn(&mut Proposal) -> Decision<T>) -> Decision<T> {
        self.commit_once(intent, decide, || std::future::ready(Ok(None)), |_| None).await
    }

    /// Decides and commits. If another process committed in between, decides again.
    async fn commit_once<T, Earlier: Future<Output = Decision<Option<T>>>>(
        &self,
        intent: Intent,
        decide: impl Fn(&mut Proposal) -> Decision<T>,
        earlier_answer: impl Fn() -> Earlier,
        receipt: impl Fn(&T) -> Option<Receipt>,
    ) -> Decision<T> {
        // Taking turns within a process spares its own writers the retries.
        let _turn = self.node.writing.lock().await;
        if self.node.store.is_out_of_room() {
            return Err(StoreError::DiskFull.into());
        }
        let mut precedence = None;
        for attempt in 0..DECISION_ATTEMPTS {
            if attempt == RACES_TO_LOSE {
                precedence = Some(self.node.store.lease_when_free("writing", &self.node.options.clock).await?);
            }
            let mut proposal = Proposal::new(self.view().await?);
            // After the view: a twin that commits later than this look outdates it, and we look again.
            if let Some(answer) = earlier_answer().await? {
                return Ok(answer);
            }
            let stamp = self.stamp(proposal.now);
            let (value, permit) = match decide(&mut proposal).and_then(|value| Ok((value, proposal.approve()?))) {
                Ok(decided) => decided,
                Err(refusal) => {
                    self.record_refusal(&intent, &refusal).await?;
                    return Err(refusal);
                }
            };
            if permit.changes().is_empty() && permit.effects().is_empty() {
                return Ok(value);
            }
            let letter = |effect: &Effect| {
                if let Effect::Send(sent) = effect { Some(mail::letter(sent, stamp.at)) } else { None }
            };
            let letters: Vec<_> = permit.effects().iter().filter_map(letter).collect();
            let committed = self.node.store.commit(&permit, &stamp, &letters, receipt(&value), precedence.as_ref());
            if committed.await? == Committed::Yes {
                // A person's own change is settled in its commit. Any other can leave work for a job.
                let leaves_work = self.way != Way::Job && permit.changes().iter().any(|change| change.person.is_none());
                self.node.publish(permit.into_directory());
                if leaves_work {
                    self.node.work_waits.notify_one();
                }
                if !letters.is_empty() {
                    self.node.mail_waits.notify_one();
                }
                if let Some(lease) = precedence {
                    lease.release().await;
                }
                return Ok(value);
            }
        }
        Err(StoreError::Conflict.into())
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
