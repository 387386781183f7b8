//! Finding out who a request comes from.

use std::net::IpAddr;
use std::sync::{Arc, OnceLock};

use chrono::TimeDelta;
use model::history::{Action, Channel};
use model::records::{Client, Key, Kind, Lmid, Secret};
use model::{Language, Principal, Result};
use rules::View;
use store::{AuditContext, HistoryEntry, Session};

use crate::runtime::{Node, Service};
use crate::secrets::digest;

/// A session's activity is stored at most this often, so that most requests need no write.
const TOUCH_INTERVAL: TimeDelta = TimeDelta::seconds(30);

/// The credential that a request carries.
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

/// One request's credential, address and language. Its sender is not yet authenticated, and may be anonymous.
pub struct RequestContext {
    pub(crate) node: Arc<Node>,
    pub(crate) credential: Credential,
    pub(crate) address: IpAddr,
    pub(crate) language: Language,
    pub(crate) user_agent: String,
    /// How the history says that its sign-ins came in.
    pub(crate) channel: Channel,
    pub(crate) change: OnceLock<SessionChange>,
}

impl api::PublicApi for RequestContext {}

impl RequestContext {
    pub fn new(node: Arc<Node>, credential: Credential, address: IpAddr, language: Language, user_agent: &str) -> Self {
        let (user_agent, channel) = (user_agent.to_owned(), Channel::Browser);
        Self { node, credential, address, language, user_agent, channel, change: OnceLock::new() }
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

    /// The request's session token or bearer token. Empty without one.
    pub fn secret(&self) -> Secret {
        match &self.credential {
            Credential::Cookie(secret) | Credential::Bearer(secret) => secret.clone(),
            Credential::Nothing => Secret::default(),
        }
    }

    /// Whether this request started or ended a session, so that the response can set or clear the cookie.
    pub fn session_change(&self) -> Option<&SessionChange> {
        self.change.get()
    }

    /// A service for the request's sender, if they are signed in. If `expected` is given, it must be their UUID.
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

    /// The session that this request started, or else the session of its cookie if that is still active.
    pub(crate) async fn session(&self) -> Result<Option<Session>> {
        let token = match (self.change.get(), &self.credential) {
            (Some(SessionChange::Started(token)), _) | (None, Credential::Cookie(token)) => token,
            _ => return Ok(None),
        };
        let session =
            self.node.store.session(&digest(token.expose())).await?.filter(|session| self.node.is_alive(session));
        if let Some(session) = session.as_ref().filter(|session| self.node.now() >= session.seen_at + TOUCH_INTERVAL) {
            // Only log a failure, so that people can still read when the disk is full.
            if let Err(error) = self.node.store.touch_session(&session.id, self.node.now()).await {
                tracing::warn!("a session's activity was not noted: {error}");
            }
        }
        Ok(session)
    }

    /// The person's view, or `None` if there is no such person or they may not sign in.
    pub(crate) async fn view_of(&self, person: Option<Lmid>) -> Result<Option<View>> {
        let directory = self.node.directory().await?;
        Ok(person.and_then(|lmid| View::new(directory, Principal::Person(lmid), self.node.now()).ok()))
    }

    pub(super) fn language_of(&self, view: &View) -> Language {
        view.own_person().and_then(|person| person.details.language).unwrap_or(self.language)
    }

    pub(crate) async fn end_request_session(&self) -> Result {
        if let Credential::Cookie(token) = &self.credential {
            self.node.end_session(&digest(token.expose())).await?;
        }
        Ok(())
    }

    /// Records a sign-in event. An unknown name is left out, because it is often a password in the wrong field.
    pub(crate) async fn record(&self, action: Action, person: Option<Lmid>) -> Result {
        let actor =
            person.filter(|_| !matches!(action, Action::SignInFailed | Action::SignInThrottled)).map(Principal::Person);
        let audit_context = AuditContext {
            at: self.node.now(),
            actor,
            channel: self.channel,
            address: Some(self.address),
            run: None,
            reason: None,
        };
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

impl Service {
    pub(crate) async fn record_at_client(&self, action: Action, person: Lmid, client: &Client) -> Result {
        let event =
            HistoryEntry::of_event(action, Some(Key::new(Kind::Client, client.id)), &self.audit_context(self.now()));
        self.node
            .record_event(&HistoryEntry { person: Some(person), label: client.details.name.clone(), ..event })
            .await
    }
}

impl RequestContext {
    /// For a machine's token or an LDAP bind. Only the first of many in a short time is recorded.
    pub(crate) async fn record_sign_in_of_program(&self, account: Lmid, client: Option<&Client>) -> Result {
        let channel = if self.channel == Channel::Browser { Channel::Token } else { self.channel };
        match client {
            _ if !self.node.recorded_sign_ins.is_due(account, client.map(|it| it.id), self.node.now()) => Ok(()),
            Some(client) => {
                self.service(Principal::Person(account), channel)
                    .record_at_client(Action::SignedOn, account, client)
                    .await
            }
            None => self.record(Action::SignedIn, Some(account)).await,
        }
    }

    pub(crate) fn anonymous(&self) -> Service {
        self.service(Principal::Anonymous, Channel::Browser)
    }
}
