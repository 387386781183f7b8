//! The steps of signing in: a password or an external provider, then the second factor, then a session.

use std::sync::Arc;

use api::session::{Credentials, PasswordReplacement};
use chrono::TimeDelta;
use model::history::{Action, Channel};
use model::records::{Lmid, Person, Secret};
use model::{Principal, Problem, Refusal, Result};
use store::Session;

use super::password_check::PasswordCheck;
use super::second_factor::Used;
use super::throttle::Throttle;
use super::{Credential, RequestContext, SessionChange};
use crate::secrets::{digest, new_token, public_id};

pub(crate) const BY_PASSWORD: &str = "pwd";
const BY_CODE: [&str; 2] = ["otp", "mfa"];
const CODE_PATIENCE: TimeDelta = TimeDelta::minutes(5);

pub enum SignInProgress {
    Complete,
    NeedsSecondFactor(SecondStep),
}

pub struct SecondStep {
    /// It must be sent back with the code or the passkey.
    pub ticket: Secret,
    pub takes_code: bool,
    pub takes_passkey: bool,
}

/// A session that is not stored yet, with its secret.
pub(crate) struct NewSession(Secret, pub Session);

/// A password that was right.
struct Verified<'a> {
    person: Arc<Person>,
    throttle: Throttle<'a>,
    check: PasswordCheck,
}

impl RequestContext {
    /// Whether passwords are accepted.
    /// Even if they are switched off, they are for a while after an administrator's reset.
    pub async fn takes_passwords(&self) -> Result<bool> {
        Ok(self.node.options.password_sign_in || self.node.store.rescued_person(self.node.now()).await?.is_some())
    }

    async fn verify(&self, name: &str, password: &Secret) -> Result<Verified<'_>> {
        Problem::PasswordSignInOff.unless(self.takes_passwords().await?)?;
        let account = self.node.directory().await?.account(name);
        let is_allowed =
            self.node.options.password_sign_in || self.node.store.rescued_person(self.node.now()).await? == account;
        let throttle = Throttle::new(&self.node, [name], account, self.address);
        let check = PasswordCheck::begin(&self.node, account).await?;
        throttle.admit(self.record(Action::SignInThrottled, account)).await?;
        let verified =
            check.accepts(&self.node, password, &throttle).await? & !throttle.is_account_locked().await? & is_allowed;
        let Some(view) = self.view_of(account.filter(|_| verified)).await? else {
            return self.fail(&throttle, account, Problem::WrongCredentials.into()).await;
        };
        Ok(Verified { person: view.own_account()?.person.clone(), throttle, check })
    }

    /// It starts no session, so a second factor is still asked for afterwards.
    pub(super) async fn replace_temporary_password(&self, replacement: PasswordReplacement) -> Result {
        let PasswordReplacement { name, current_password, password } = replacement;
        let lmid = self.verify(&name, &current_password).await?.person.lmid;
        Problem::SamePassword.when(password == current_password).map_err(|refusal| refusal.at("password"))?;
        let hash = self.node.hasher.hash_chosen(&password).await?;
        let service = self.service(Principal::Person(lmid), Channel::Browser).choosing(Some(&password));
        let operation = service.own_operation("session/replace-password");
        service.write_once(operation, |transaction| transaction.replace_temporary_password(hash.clone())).await
    }

    /// The first step of signing in. The second factor's code may come with the password, or later in `enter_code`.
    pub async fn enter_password(&self, Credentials { name, password, code }: &Credentials) -> Result<SignInProgress> {
        let Verified { person, throttle, check } = self.verify(name, password).await?;
        Problem::NewPasswordNeeded.when(person.must_change_password && !check.is_by_directory())?;
        let account = Some(person.lmid);
        let hash = check.upgraded_hash(&self.node, password).await?;
        // Without a second factor there are no more guesses to count, so free the slot before the slow disk writes.
        let _check = person.has_any_second_factor().then_some(check);
        let mut session = self.new_session(person.lmid, &[BY_PASSWORD]);
        if person.has_any_second_factor() && (code.expose().trim().is_empty() || !person.has_second_factor) {
            return self.await_second_factor(session, hash.as_ref()).await;
        } else if person.has_second_factor && !self.passes_second_factor(&mut session, code).await? {
            return self.fail(&throttle, account, Problem::WrongCode.at("code")).await;
        } else if !self.start_session(session, hash.as_ref()).await? {
            return self.fail(&throttle, account, Problem::WrongCredentials.into()).await;
        }
        throttle.count_success().await.map(|()| SignInProgress::Complete)
    }

    pub(super) async fn waiting_session(&self, ticket: &Secret) -> Result<Session> {
        let is_waiting = |it: &Session| it.awaits_code && self.node.now() < it.created_at + CODE_PATIENCE;
        Ok(self.node.store.session(&digest(ticket.expose())).await?.filter(is_waiting).ok_or(Problem::SignInLapsed)?)
    }

    /// How the sign-in that has this ticket can go on.
    pub async fn second_step(&self, ticket: Secret) -> Result<SecondStep> {
        let view =
            self.view_of(Some(self.waiting_session(&ticket).await?.person)).await?.ok_or(Problem::SignInLapsed)?;
        let person = &view.own_account()?.person;
        Ok(SecondStep { ticket, takes_code: person.has_second_factor, takes_passkey: person.has_passkey() })
    }

    pub async fn enter_code(&self, ticket: &Secret, code: &Secret) -> Result {
        let _permit = self.node.hasher.permit().await?;
        let waiting = self.waiting_session(ticket).await?;
        let view = self.view_of(Some(waiting.person)).await?.ok_or(Problem::SignInLapsed)?;
        let names = view.own_account()?.person.details.sign_in_names().map(|(_, name)| name);
        let throttle = Throttle::new(&self.node, names, Some(waiting.person), self.address);
        throttle.admit(self.record(Action::SignInThrottled, Some(waiting.person))).await?;
        let mut session = self.new_session(waiting.person, &[]);
        (session.1.methods, session.1.authenticated_at) = (waiting.methods, waiting.authenticated_at);
        if throttle.is_account_locked().await? || !self.passes_second_factor(&mut session, code).await? {
            return self.fail(&throttle, Some(waiting.person), Problem::WrongCode.at("code")).await;
        }
        self.node.store.end_session(&waiting.id).await?;
        self.start_session(session, None).await?;
        throttle.count_success().await
    }

    pub(super) async fn fail<T>(&self, throttle: &Throttle<'_>, account: Option<Lmid>, refusal: Refusal) -> Result<T> {
        throttle.count_failure().await?;
        self.record(Action::SignInFailed, account).await?;
        Err(refusal)
    }

    pub(crate) fn new_session(&self, person: Lmid, methods: &[&str]) -> NewSession {
        let (token, now) = (new_token(""), self.node.now());
        let session = Session {
            id: digest(token.expose()),
            person,
            address: self.address.to_string(),
            browser: browser(&self.user_agent),
            created_at: now,
            seen_at: now,
            authenticated_at: Some(now),
            methods: methods.iter().map(|method| (*method).to_owned()).collect(),
            awaits_code: false,
            may_link_until: None,
            confirmed_at: None,
        };
        NewSession(token, session)
    }

    /// Stores a sign-in that waits for its second factor.
    /// It is stored as a session, so ending the person's sessions ends it too.
    pub(crate) async fn await_second_factor(
        &self,
        NewSession(ticket, session): NewSession,
        password_hash: Option<&Secret>,
    ) -> Result<SignInProgress> {
        let is_stored = self.node.store.start_session(&Session { awaits_code: true, ..session }, password_hash).await?;
        Problem::WrongCredentials.unless(is_stored)?;
        self.second_step(ticket).await.map(SignInProgress::NeedsSecondFactor)
    }

    /// Starts a session in place of the request's own. Returns false if the password has changed since it was verified.
    pub(crate) async fn start_session(
        &self,
        NewSession(token, session): NewSession,
        password_hash: Option<&Secret>,
    ) -> Result<bool> {
        if !self.node.store.start_session(&session, password_hash).await? {
            return Ok(false);
        }
        if let Credential::Cookie(earlier) = &self.credential {
            let (earlier, session_id) = (digest(earlier.expose()), public_id(&session.id));
            self.node.store.hand_over_sign_ons(session.person, &earlier, &session.id, &session_id).await?;
        }
        self.end_request_session().await?;
        self.record(Action::SignedIn, Some(session.person)).await?;
        self.change.get_or_init(|| SessionChange::Started(token));
        Ok(true)
    }

    async fn passes_second_factor(&self, NewSession(_, session): &mut NewSession, code: &Secret) -> Result<bool> {
        let used = self.node.use_code(session.person, code).await?;
        if used == Some(Used::RecoveryCode) {
            self.record(Action::RecoveryCodeUsed, Some(session.person)).await?;
        }
        session.methods.extend(BY_CODE.map(str::to_owned));
        Ok(used.is_some())
    }
}

/// The browser and system in a `User-Agent`, so that people can recognise their devices.
/// The order matters, because each browser also names those that it derives from.
pub(crate) fn browser(user_agent: &str) -> String {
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
