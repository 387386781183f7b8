//! Signing in and out, and finding out who a request comes from.

use std::net::IpAddr;
use std::sync::{Arc, OnceLock};

use api::Nothing;
use api::session::{Credentials, Identity, Sessions, Setup};
use async_trait::async_trait;
use chrono::TimeDelta;
use domain::history::{Action, Way};
use domain::model::{Key, Kind, Lmid, Secret};
use domain::{Decision, Language, Permission, Principal, Problem, View};

use super::second_factor::Used;
use super::secrets::{Turn, digest, is_own, new_token};
use super::store::{HistoryEntry, Session, Stamp};
use super::throttle::Throttle;
use super::{Intent, Node, Service, present};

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
    user_agent: String,
    change: OnceLock<SessionChange>,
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
            Presented::Cookie(token) => (self.session_holder(&digest(token.expose())).await?, Way::Browser),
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

    async fn session_holder(&self, hash: &Secret) -> Decision<Option<Lmid>> {
        let now = self.node.now();
        let Some(session) = self.node.store.session(hash).await?.filter(|session| self.node.is_alive(session)) else {
            return Ok(None);
        };
        if now >= session.seen_at + TOUCH_INTERVAL {
            self.node.store.touch_session(hash, now).await?;
        }
        Ok(Some(session.person))
    }

    /// `None` unless this is someone who may sign in.
    async fn view_of(&self, person: Option<Lmid>) -> Decision<Option<View>> {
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
            scope: roots.into_iter().map(present::unit_link).collect(),
            language: self.language_of(view),
            configuration: view.configuration().clone(),
        })
    }

    /// Replaces whatever session the request came with. `None` if the person may not sign in.
    async fn start_session(&self, lmid: Lmid, password_hash: &Secret) -> Decision<Option<Identity>> {
        let Some(view) = self.view_of(Some(lmid)).await? else { return Ok(None) };
        let token = new_token("");
        let (address, browser) = (self.address.to_string(), browser(&self.user_agent));
        let session = Session {
            id: digest(token.expose()),
            person: lmid,
            address,
            browser,
            created_at: view.now,
            seen_at: view.now,
        };
        if !self.node.store.start_session(&session, password_hash).await? {
            return Ok(None);
        }
        self.end_presented_session().await?;
        self.record(Action::SignedIn, Some(lmid)).await?;
        self.change.get_or_init(|| SessionChange::Started(token));
        self.identity(&view).map(Some)
    }

    /// Replaces an imported hash, now that the password is at hand.
    async fn upgraded(&self, lmid: Lmid, stored: Secret, password: &Secret, turn: &Turn) -> Decision<Secret> {
        if is_own(&stored) {
            return Ok(stored);
        }
        let own = turn.hash(password).await?;
        self.node.store.replace_hash(lmid, &stored, &own).await?;
        Ok(own)
    }

    async fn passes_second_factor(&self, lmid: Lmid, code: &Secret) -> Decision<bool> {
        Problem::CodeNeeded.when(code.expose().trim().is_empty())?;
        let used = self.node.use_code(lmid, code).await?;
        if used == Some(Used::RecoveryCode) {
            self.record(Action::RecoveryCodeUsed, Some(lmid)).await?;
        }
        Ok(used.is_some())
    }

    async fn end_presented_session(&self) -> Decision {
        if let Presented::Cookie(token) = &self.presented {
            self.node.store.end_session(&digest(token.expose())).await?;
        }
        Ok(())
    }

    /// An unknown name is not recorded: it is often a password in the wrong field.
    async fn record(&self, action: Action, person: Option<Lmid>) -> Decision {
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
        let account = self.node.directory().await?.account(&credentials.name);
        let throttle = Throttle::new(&self.node, [credentials.name.as_str()], account, self.address);
        // Counting within the turn keeps parallel guesses from all slipping under the limit.
        let turn = self.node.hasher.turn().await?;
        throttle.admit(self.record(Action::SignInThrottled, account)).await?;
        let stored = self.node.store.password_hash(account.unwrap_or(Lmid(0))).await?;
        let verified = turn.verify(&credentials.password, stored.clone()).await? & !throttle.is_spent().await?;
        let mut problem = Problem::WrongCredentials.into();
        if let (Some(view), Some(lmid), Some(stored)) =
            (self.view_of(account.filter(|_| verified)).await?, account, stored)
        {
            if view.own_account()?.person.has_second_factor
                && !self.passes_second_factor(lmid, &credentials.code).await?
            {
                problem = Problem::WrongCode.at("code");
            } else if let Some(identity) =
                self.start_session(lmid, &self.upgraded(lmid, stored, &credentials.password, &turn).await?).await?
            {
                throttle.count_success().await?;
                return Ok(identity);
            }
        }
        throttle.count_failure().await?;
        self.record(Action::SignInFailed, account).await?;
        Err(problem)
    }

    async fn sign_out(&self, _: Nothing) -> Decision {
        if let Presented::Cookie(token) = &self.presented
            && let Some(lmid) = self.session_holder(&digest(token.expose())).await?
        {
            self.record(Action::SignedOut, Some(lmid)).await?;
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
        self.start_session(Lmid::FIRST_ADMINISTRATOR, &hash).await?.ok_or_else(|| Problem::CannotSignIn.into())
    }
}

impl Node {
    pub(super) fn is_alive(&self, session: &Session) -> bool {
        self.now()
            < (session.seen_at + self.options.session_idle).min(session.created_at + self.options.session_lifetime)
    }
}

/// Enough of a `User-Agent` to recognise one's own device. Each browser also names those that it descends from.
fn browser(user_agent: &str) -> String {
    let browsers = [
        ("Edg", "Edge"),
        ("OPR/", "Opera"),
        ("Firefox/", "Firefox"),
        ("FxiOS/", "Firefox"),
        ("Chrome/", "Chrome"),
        ("CriOS/", "Chrome"),
        ("Safari/", "Safari"),
    ];
    let systems = [
        ("Android", "Android"),
        ("iPhone", "iPhone"),
        ("iPad", "iPad"),
        ("Windows", "Windows"),
        ("Macintosh", "macOS"),
        ("CrOS", "ChromeOS"),
        ("Linux", "Linux"),
    ];
    let found = [browsers, systems]
        .map(|names| names.into_iter().find(|(sign, _)| user_agent.contains(sign)).map(|(_, name)| name));
    found.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

impl Service {
    pub async fn needs_first_password(&self) -> Decision<bool> {
        Ok(self.view().await?.person(Lmid::FIRST_ADMINISTRATOR).is_ok_and(|entry| !entry.person.has_password))
    }

    /// Gives the first administrator a password, unless they have one.
    pub async fn set_first_password(&self, password: &Secret) -> Decision {
        self.store_first_password(&self.node.hasher.hash(password).await?).await
    }

    async fn store_first_password(&self, hash: &Secret) -> Decision {
        let lmid = Lmid::FIRST_ADMINISTRATOR;
        self.write(Intent::on("session/set-up", Kind::Person, lmid), |proposal| {
            Problem::SetupLinkInvalid.when(proposal.person(lmid)?.person.has_password)?;
            proposal.set_password(lmid, hash.clone())
        })
        .await
    }

    /// Gives the sign-in name of the super administrator who now has this password.
    pub async fn reset_administrator(&self, password: &Secret) -> Decision<String> {
        let hash = self.node.hasher.hash(password).await?;
        let name =
            self.commit(Intent::new("reset-admin"), |proposal| proposal.reset_administrator(hash.clone())).await?;
        let account = self.node.directory().await?.account(&name);
        Throttle::new(&self.node, [name.as_str()], account, IpAddr::from([0; 4])).count_success().await?;
        Ok(name)
    }

    /// Asks for the password again. Wrong ones count like failed sign-ins, or a stolen session could guess on.
    pub(super) async fn confirm_password(&self, operation: &'static str, password: &Secret) -> Decision<Intent> {
        let person = self.view().await?.own_account()?.person.clone();
        let (lmid, names) = (person.lmid, person.details.sign_in_names().map(|(_, name)| name));
        let intent = Intent::on(operation, Kind::Person, lmid);
        let throttle = Throttle::new(&self.node, names, Some(lmid), self.address.ok_or(Problem::NotSignedIn)?);
        let turn = self.node.hasher.turn().await?;
        throttle.admit(std::future::ready(Ok(()))).await?;
        if turn.verify(password, self.node.store.password_hash(lmid).await?).await? {
            return Ok(intent);
        }
        let refusal = Problem::WrongPassword.at("current_password");
        throttle.count_failure().await?;
        self.record_refusal(&intent, &refusal).await?;
        Err(refusal)
    }

    /// The secret of a new set-up link, which voids the previous one.
    pub async fn new_setup_token(&self) -> Decision<Secret> {
        self.view().await?.require(Permission::System)?;
        let token = new_token("");
        self.node.store.replace_setup_hash(&digest(token.expose())).await?;
        Ok(token)
    }
}
