//! Sessions, and finding out who a request comes from.

use std::net::IpAddr;
use std::sync::{Arc, OnceLock};

use api::Nothing;
use api::session::{Credentials, Identity, Sessions, Setup};
use async_trait::async_trait;
use chrono::TimeDelta;
use domain::history::{Action, Way};
use domain::model::{Key, Kind, Lmid, Person, Secret};
use domain::{Decision, Language, Permission, Principal, Problem, View};

use super::secrets::digest;
use super::sign_in::BY_PASSWORD;
use super::store::{HistoryEntry, Session, Stamp};
use super::{Entered, Node, Service, present};

/// Activity is written down at most this often, which spares most requests a write.
const TOUCH_INTERVAL: TimeDelta = TimeDelta::seconds(30);

/// What a request shows to prove who it comes from.
#[derive(Clone, Debug)]
pub enum Presented {
    Nothing,
    Cookie(Secret),
    Bearer(Secret),
}

pub enum SessionChange {
    Started(Secret),
    Ended,
}

/// The sender of one request, who may or may not turn out to be someone.
pub struct Visitor {
    pub(super) node: Arc<Node>,
    pub(super) presented: Presented,
    pub(super) address: IpAddr,
    pub(super) language: Language,
    pub(super) user_agent: String,
    pub(super) change: OnceLock<SessionChange>,
}

impl api::Entrance for Visitor {}

impl Visitor {
    pub fn new(node: Arc<Node>, presented: Presented, address: IpAddr, language: Language, user_agent: &str) -> Self {
        Self { node, presented, address, language, user_agent: user_agent.to_owned(), change: OnceLock::new() }
    }

    pub(super) fn service(&self, principal: Principal, way: Way) -> Service {
        Service {
            principal,
            way,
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
    pub async fn authenticate(&self, expected: Option<&str>) -> Decision<Option<Service>> {
        let (person, way) = match &self.presented {
            Presented::Nothing => return Ok(None),
            Presented::Cookie(_) => (self.session().await?.map(|session| session.person), Way::Browser),
            Presented::Bearer(token) => {
                let token = self.node.store.token(&digest(token.expose())).await?;
                (token.filter(|token| token.is_valid(self.node.now())).map(|token| token.person), Way::Token)
            }
        };
        let Some(view) = self.view_of(person).await? else { return Ok(None) };
        if expected.is_some_and(|uuid| view.own_person().is_none_or(|person| person.uuid != uuid)) {
            return Ok(None);
        }
        let session = if let Presented::Cookie(token) = &self.presented { Some(digest(token.expose())) } else { None };
        Ok(Some(Service { session, language: self.language_of(&view), ..self.service(view.principal, way) }))
    }

    /// The one that this request has started, or else the one that it came in, if that is alive.
    pub(super) async fn session(&self) -> Decision<Option<Session>> {
        let token = match (self.change.get(), &self.presented) {
            (Some(SessionChange::Started(token)), _) | (None, Presented::Cookie(token)) => token,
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
    pub(super) async fn view_of(&self, person: Option<Lmid>) -> Decision<Option<View>> {
        let directory = self.node.directory().await?;
        Ok(person.and_then(|lmid| View::new(directory, Principal::Person(lmid), self.node.now()).ok()))
    }

    fn language_of(&self, view: &View) -> Language {
        view.own_person().and_then(|person| person.details.language).unwrap_or(self.language)
    }

    fn identity(&self, view: &View) -> Decision<Identity> {
        let person = view.own_person().ok_or(Problem::NotSignedIn)?;
        let roots =
            if view.allows(Permission::AllPeople) { Vec::new() } else { view.children(None).unwrap_or_default() };
        Ok(Identity {
            lmid: person.lmid,
            uuid: person.uuid.clone(),
            name: person.details.display_name(),
            security_class: view.rights().class,
            permissions: Permission::ALL.into_iter().filter(|permission| view.allows(*permission)).collect(),
            needs_second_factor: view.rights().needs_second_factor,
            confirms_by_signing_in: self.node.confirms_by_signing_in(person),
            scope: roots.into_iter().map(present::unit_link).collect(),
            language: self.language_of(view),
            configuration: view.configuration().clone(),
        })
    }

    pub(super) async fn end_presented_session(&self) -> Decision {
        if let Presented::Cookie(token) = &self.presented {
            self.node.store.end_session(&digest(token.expose())).await?;
        }
        Ok(())
    }

    /// An unknown name is not recorded: it is often a password in the wrong field.
    pub(super) async fn record(&self, action: Action, person: Option<Lmid>) -> Decision {
        let actor =
            person.filter(|_| !matches!(action, Action::SignInFailed | Action::SignInThrottled)).map(Principal::Person);
        let stamp = Stamp { at: self.node.now(), actor, way: Way::Browser, address: Some(self.address) };
        self.node
            .record_event(&HistoryEntry::of_event(action, person.map(|lmid| Key::new(Kind::Person, lmid)), &stamp))
            .await
    }
}

#[async_trait]
impl Sessions for Visitor {
    async fn current(&self, _: Nothing) -> Decision<Option<Identity>> {
        match self.authenticate(None).await? {
            Some(service) => self.identity(&service.view().await?).map(Some),
            None => Ok(None),
        }
    }

    async fn sign_in(&self, credentials: Credentials) -> Decision<Identity> {
        match self.enter_password(&credentials).await? {
            Entered::Wholly => self.identity(
                &self
                    .view_of(self.session().await?.map(|session| session.person))
                    .await?
                    .ok_or(Problem::NotSignedIn)?,
            ),
            Entered::UpToCode(_) => Err(Problem::CodeNeeded.into()),
        }
    }

    async fn sign_out(&self, _: Nothing) -> Decision {
        if let Some(session) = self.session().await? {
            self.record(Action::SignedOut, Some(session.person)).await?;
        }
        self.end_presented_session().await?;
        self.change.get_or_init(|| SessionChange::Ended);
        Ok(())
    }

    async fn set_up(&self, setup: Setup) -> Decision<Identity> {
        let expected = self.node.store.setup_hash().await?;
        Problem::SetupLinkInvalid.unless(expected == Some(digest(setup.token.expose())))?;
        let hash = self.node.hasher.hash_chosen(&setup.password).await?;
        self.service(Principal::Operator, Way::Browser).store_first_password(&hash).await?;
        let (session, view) = (
            self.new_session(Lmid::FIRST_ADMINISTRATOR, &[BY_PASSWORD]),
            self.view_of(Some(Lmid::FIRST_ADMINISTRATOR)).await?,
        );
        Problem::CannotSignIn.unless(view.is_some() && self.start_session(session, Some(&hash)).await?)?;
        self.identity(&view.ok_or(Problem::CannotSignIn)?)
    }
}

impl Node {
    pub(super) fn is_alive(&self, session: &Session) -> bool {
        !session.awaits_code
            && self.now()
                < (session.seen_at + self.options.session_idle).min(session.created_at + self.options.session_lifetime)
    }

    pub(super) fn confirms_by_signing_in(&self, person: &Person) -> bool {
        self.options.upstream.is_some()
            && person.link.is_some()
            && !(person.has_password && self.options.password_sign_in)
    }
}
