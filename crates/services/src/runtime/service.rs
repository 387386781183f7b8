//! `Service`, through which every channel (browser, token, command, import) reads and changes the directory.

use std::net::IpAddr;
use std::sync::Arc;

use api::undo::{Run, RunKind};
use chrono::TimeDelta;
use model::check::{Checker, DESCRIPTION_LIMIT};
use model::history::Channel;
use model::query::Purpose;
use model::records::{Instant, Kind, Secret};
use model::{Language, Permission, Principal, Result};
use rules::View;
use store::AuditContext;

use super::{Idempotency, Node, Operation};

/// Access to the directory on behalf of one authenticated actor.
#[derive(Clone)]
pub struct Service {
    pub(crate) node: Arc<Node>,
    pub(crate) principal: Principal,
    pub(crate) channel: Channel,
    pub(crate) address: Option<IpAddr>,
    pub(crate) language: Language,
    /// How far to backdate changes. Zero except for the demo, whose sample data has a history.
    pub(crate) backdated: TimeDelta,
    pub(crate) idempotency: Option<Idempotency>,
    /// The hash of the request's session token, if it has one.
    pub(crate) session: Option<Secret>,
    /// The run that its commits belong to, by which they can be undone together.
    pub(crate) run: Option<Run>,
    /// The password whose hash its commit stores, for the targets that take passwords.
    pub(crate) chosen_password: Option<Secret>,
    /// The reason or the ticket for its commits.
    pub(crate) reason: String,
}

impl api::Backend for Service {}

impl Service {
    /// A service that acts as the operator: whoever runs a command on this machine.
    pub fn operator(node: &Arc<Node>) -> Self {
        Self {
            node: node.clone(),
            principal: Principal::Operator,
            channel: Channel::Command,
            address: None,
            language: Language::English,
            backdated: TimeDelta::zero(),
            idempotency: None,
            session: None,
            run: None,
            chosen_password: None,
            reason: String::new(),
        }
    }

    pub(crate) fn acting_as(&self, principal: Principal) -> Self {
        Self { principal, ..self.clone() }
    }

    pub(crate) fn in_run(&self, kind: RunKind, id: String) -> Self {
        Self { run: Some(Run { id, kind }), ..self.clone() }
    }

    pub(crate) fn choosing(&self, password: Option<&Secret>) -> Self {
        Self { chosen_password: password.cloned(), ..self.clone() }
    }

    pub(crate) fn because(&self, mut reason: String) -> Result<Self> {
        let mut checker = Checker::new(&self.node.options.configuration, self.now());
        checker.paragraph("reason", &mut reason, DESCRIPTION_LIMIT);
        checker.finish().map(|()| Self { reason, ..self.clone() })
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// The directory as the actor may see it. Rights are recomputed for each view, so withdrawing one applies at once.
    pub async fn view(&self) -> Result<View> {
        let mut view = View::new(self.node.directory().await?, self.principal, self.now())?;
        view.language = self.language;
        Ok(view)
    }

    pub(crate) fn now(&self) -> Instant {
        self.node.now() - self.backdated
    }

    /// A view that requires a permission. For screens whose objects others may look up by name, but not open.
    pub(crate) async fn view_for(&self, permission: Permission) -> Result<View> {
        let view = self.view().await?;
        view.require(permission)?;
        Ok(view)
    }

    /// Adds what the actor may only read. Use it for no call that changes something, or that reaches another system.
    pub(crate) async fn reading_view(&self) -> Result<View> {
        self.view().await.map(View::for_reading)
    }

    pub(crate) async fn reading_view_for(&self, permission: Permission) -> Result<View> {
        let view = self.reading_view().await?;
        view.require_reading(permission).map(|()| view)
    }

    /// Loads the times of the last sign-ins into the view, if this query of people asks for them.
    pub(crate) async fn ready_for_query(&self, view: View, query: &str) -> Result<View> {
        match view.query(query, Purpose::Search, "") {
            Ok(Some(query)) if query.needs_sign_ins() && view.may_read(Permission::People) => {
                Ok(view.with_sign_ins(self.node.store.last_sign_ins().await?))
            }
            _ => Ok(view),
        }
    }

    pub(crate) fn audit_context(&self, at: Instant) -> AuditContext {
        let actor = match self.principal {
            Principal::Anonymous => None,
            Principal::LinkHolder(lmid) => Some(Principal::Person(lmid)),
            other => Some(other),
        };
        let reason = Some(self.reason.clone()).filter(|reason| !reason.is_empty());
        AuditContext { at, actor, channel: self.channel, address: self.address, run: self.run.clone(), reason }
    }
}

impl Service {
    pub(crate) fn own_operation(&self, operation: &'static str) -> Operation {
        match self.principal {
            Principal::Person(lmid) => Operation::on(operation, Kind::Person, lmid),
            _ => Operation::new(operation),
        }
    }
}
