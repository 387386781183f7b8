//! The services: every way in (browser, token, command, import) acts through a [`Service`].

mod applications;
mod assignments;
mod demo;
mod export;
mod history;
mod import;
mod mail;
mod node;
mod organizations;
mod pickers;
mod present;
mod roles;
mod secrets;
mod session;
mod store;
mod tenants;
mod throttle;
mod tokens;
mod users;

use std::net::IpAddr;
use std::sync::Arc;

pub use demo::DemoSignIn;
use domain::history::Action;
use domain::model::{Key, Kind};
use domain::{Decision, Language, Permission, Principal, Problem, Proposal, Refusal, RefusalKind, View};
pub use export::{Dataset, Row};
pub use import::{ImportOptions, ImportReport};
pub use node::{Clock, Node, NodeOptions};
pub use secrets::random_password;
pub use session::{Presented, SessionChange, Visitor};
use store::{Committed, HistoryEntry, RefusedOperation, Stamp, Way};
pub use store::{Store, StoreError};

/// Other processes would have to win this many races in a row.
const DECISION_ATTEMPTS: usize = 50;

/// The directory at the disposal of one authenticated actor.
#[derive(Clone)]
pub struct Service {
    node: Arc<Node>,
    principal: Principal,
    way: Way,
    address: Option<IpAddr>,
    language: Language,
}

impl api::Backend for Service {}

/// What a write is about, for the history entry in case it is refused.
struct Intent {
    operation: &'static str,
    object: Option<Key>,
}

impl Intent {
    fn new(operation: &'static str) -> Self {
        Self { operation, object: None }
    }

    fn on(operation: &'static str, kind: Kind, id: impl ToString) -> Self {
        // The id is the caller's text, and may be no id at all.
        Self { operation, object: Some(Key { kind, id: id.to_string().chars().take(64).collect() }) }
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
        View::new(self.node.directory().await?, self.principal, self.node.now())
    }

    /// For a screen whose objects others may look up by name, but not open.
    async fn view_for(&self, permission: Permission) -> Decision<View> {
        let view = self.view().await?;
        view.require(permission)?;
        Ok(view)
    }

    /// Decides and commits. If another process committed in between, decides again.
    async fn write<T>(&self, intent: Intent, decide: impl Fn(&mut Proposal) -> Decision<T>) -> Decision<T> {
        // Taking turns within a process spares its own writers the retries.
        let _turn = self.node.writing.lock().await;
        for _ in 0..DECISION_ATTEMPTS {
            let mut proposal = Proposal::new(self.view().await?);
            let stamp = self.stamp(proposal.now);
            let (value, permit) = match decide(&mut proposal).and_then(|value| Ok((value, proposal.approve()?))) {
                Ok(decided) => decided,
                Err(refusal) => {
                    self.record_refusal(&intent, &refusal).await?;
                    return Err(refusal);
                }
            };
            if permit.changes().is_empty() {
                return Ok(value);
            }
            let letters = mail::letters(permit.effects(), stamp.at);
            if self.node.store.commit(&permit, &stamp, &letters).await? == Committed::Yes {
                self.node.publish(permit.into_directory());
                if !letters.is_empty() {
                    self.node.deliver_mail().await;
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
        let entry = HistoryEntry {
            refusal: Some(RefusedOperation { operation: intent.operation.to_owned(), code: refusal.problem.code() }),
            ..HistoryEntry::of_event(Action::Refused, intent.object.clone(), &self.stamp(self.node.now()))
        };
        self.node.record_event(&entry).await
    }

    fn stamp(&self, at: domain::model::Instant) -> Stamp {
        Stamp { at, actor: Some(self.principal), way: self.way, address: self.address }
    }
}
