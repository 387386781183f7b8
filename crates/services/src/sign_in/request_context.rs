//! Finding out who a request comes from.

use std::net::IpAddr;
use std::sync::{Arc, OnceLock};

use chrono::TimeDelta;
use model::history::{Action, Channel};
use model::records::{Key, Kind, Lmid, Secret};
use model::{Language, Principal, Result};
use rules::View;
use store::{AuditContext, HistoryEntry, Session};

use crate::runtime::{Node, Service};
use crate::secrets::digest;

/// Activity is written down at most this often, which spares most requests a write.
const TOUCH_INTERVAL: TimeDelta = TimeDelta::seconds(30);

/// What a request shows to prove who it comes from.
#[derive(Clone, Debug)]
pub enum Credential {
    Nothing,
    Cookie(Secret),
    Bearer(Secret),
}

pub enum SessionChange {
    Started(Secret),
    Ended,
}

/// The sender of one request, who may or may not turn out to be someone.
pub struct RequestContext {
    pub(crate) node: Arc<Node>,
    pub(crate) credential: Credential,
    pub(crate) address: IpAddr,
    pub(crate) language: Language,
    pub(crate) user_agent: String,
    pub(crate) change: OnceLock<SessionChange>,
}

impl api::PublicApi for RequestContext {}

impl RequestContext {
    pub fn new(node: Arc<Node>, credential: Credential, address: IpAddr, language: Language, user_agent: &str) -> Self {
        Self { node, credential, address, language, user_agent: user_agent.to_owned(), change: OnceLock::new() }
    }

    pub(crate) fn service(&self, principal: Principal, channel: Channel) -> Service {
        Service {
            principal,
            channel,
            address: Some(self.address),
            language: self.language,
            ..Service::operator(&self.node)
        }
    }

    /// What this request did to its session, for the cookie to follow.
    pub fn session_change(&self) -> Option<&SessionChange> {
        self.change.get()
    }

    /// With `expected`, nobody but the person of that UUID.
    pub async fn authenticate(&self, expected: Option<&str>) -> Result<Option<Service>> {
        let (person, channel) = match &self.credential {
            Credential::Nothing => return Ok(None),
            Credential::Cookie(_) => (self.session().await?.map(|session| session.person), Channel::Browser),
            Credential::Bearer(token) => {
                let token = self.node.store.token(&digest(token.expose())).await?;
                (token.filter(|token| token.is_valid(self.node.now())).map(|token| token.person), Channel::Token)
            }
        };
        let Some(view) = self.view_of(person).await? else { return Ok(None) };
        if expected.is_some_and(|uuid| view.own_person().is_none_or(|person| person.uuid != uuid)) {
            return Ok(None);
        }
        let session =
            if let Credential::Cookie(token) = &self.credential { Some(digest(token.expose())) } else { None };
        Ok(Some(Service { session, language: self.language_of(&view), ..self.service(view.principal, channel) }))
    }

    /// The one that this request has started, or else the one that it came in, if that is alive.
    pub(crate) async fn session(&self) -> Result<Option<Session>> {
        let token = match (self.change.get(), &self.credential) {
            (Some(SessionChange::Started(token)), _) | (None, Credential::Cookie(token)) => token,
            _ => return Ok(None),
        };
        let session =
            self.node.store.session(&digest(token.expose())).await?.filter(|session| self.node.is_alive(session));
        if let Some(session) = session.as_ref().filter(|session| self.node.now() >= session.seen_at + TOUCH_INTERVAL) {
            // On a full disk people can still read.
            if let Err(error) = self.node.store.touch_session(&session.id, self.node.now()).await {
                tracing::warn!("a session's activity was not noted: {error}");
            }
        }
        Ok(session)
    }

    /// `None` unless this is someone who may sign in.
    pub(crate) async fn view_of(&self, person: Option<Lmid>) -> Result<Option<View>> {
        let directory = self.node.directory().await?;
        Ok(person.and_then(|lmid| View::new(directory, Principal::Person(lmid), self.node.now()).ok()))
    }

    pub(super) fn language_of(&self, view: &View) -> Language {
        view.own_person().and_then(|person| person.details.language).unwrap_or(self.language)
    }

    pub(crate) async fn end_request_session(&self) -> Result {
        if let Credential::Cookie(token) = &self.credential {
            self.node.store.end_session(&digest(token.expose())).await?;
        }
        Ok(())
    }

    /// An unknown name is not recorded: it is often a password in the wrong field.
    pub(crate) async fn record(&self, action: Action, person: Option<Lmid>) -> Result {
        let actor =
            person.filter(|_| !matches!(action, Action::SignInFailed | Action::SignInThrottled)).map(Principal::Person);
        let audit_context =
            AuditContext { at: self.node.now(), actor, channel: Channel::Browser, address: Some(self.address) };
        self.node
            .record_event(&HistoryEntry::of_event(
                action,
                person.map(|lmid| Key::new(Kind::Person, lmid)),
                &audit_context,
            ))
            .await
    }
}

impl Node {
    pub(crate) fn is_alive(&self, session: &Session) -> bool {
        !session.awaits_code
            && self.now()
                < (session.seen_at + self.options.session_idle).min(session.created_at + self.options.session_lifetime)
    }
}

impl RequestContext {
    pub(crate) fn anonymous(&self) -> Service {
        self.service(Principal::Anonymous, Channel::Browser)
    }
}
