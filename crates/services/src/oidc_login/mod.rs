//! Signing in through an external OpenID Connect provider, using discovery and the code flow with PKCE.

use std::error::Error;

use chrono::TimeDelta;
use connectors::Failure;
use connectors::oidc::{Challenge, Connection};
use model::history::Channel;
use model::records::{Instant, LinkedAccount, PersonDetails, Secret};
use model::{Language, Principal, Problem, Refusal, Result};
use rules::account::FederatedLogin;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::oidc_provider::{Parameters, paths};
use crate::runtime::Node;
use crate::runtime::{LoginProvider, Operation};
use crate::secrets::{new_token, new_uuid};
use crate::sign_in::{RequestContext, SignInProgress};

const ATTEMPT_LIFETIME: TimeDelta = TimeDelta::minutes(10);
/// The clock skew allowed when checking that the person signed in at the provider recently enough.
const LEEWAY: TimeDelta = TimeDelta::minutes(1);
const LOGGED_LETTERS: usize = 300;
const SUBJECT_LIMIT: usize = 255;

/// The state kept during the redirect to the provider. The browser stores it, which ties the response to that browser.
#[derive(Clone, Serialize, Deserialize)]
pub struct LoginAttempt {
    #[serde(serialize_with = "Secret::serialize_exposed")]
    state: Secret,
    #[serde(serialize_with = "Secret::serialize_exposed")]
    nonce: Secret,
    #[serde(serialize_with = "Secret::serialize_exposed")]
    verifier: Secret,
    started_at: Instant,
    max_age: Option<u32>,
    /// True if this attempt links the provider's account to the signed-in person. Their session must allow linking.
    pub links: bool,
    pub next: String,
}

impl LoginProvider {
    fn failed(&self, failure: &Failure) -> Refusal {
        let causes: Vec<String> = std::iter::successors(Some(&**failure as &dyn Error), |error| (*error).source())
            .map(ToString::to_string)
            .collect();
        tracing::error!(
            self.issuer = self.provider.issuer,
            "signing in through the provider failed: {}",
            causes.join(": ")
        );
        Problem::ProviderFailed { provider: self.name.clone() }.into()
    }
}

impl Node {
    pub fn provider_name(&self) -> Option<String> {
        self.options.login_provider.as_ref().map(|login_provider| login_provider.name.clone())
    }
}

impl RequestContext {
    /// Starts a sign-in. Returns the provider's URL to redirect to, and the state for the browser to keep.
    pub async fn leave_for_provider(
        &self,
        next: String,
        links: bool,
        max_age: Option<u32>,
    ) -> Result<(String, LoginAttempt)> {
        let login_provider = self.node.options.login_provider.as_ref().ok_or(Problem::NotFound)?;
        let connection = self.connect(login_provider).await.map_err(|failure| login_provider.failed(&failure))?;
        let attempt = LoginAttempt {
            state: new_token(""),
            nonce: new_token(""),
            verifier: new_token(""),
            started_at: self.node.now(),
            max_age,
            links,
            next,
        };
        // Force a login when linking, so that the person picks the account rather than getting one left signed in.
        let forces_login = links || max_age == Some(0);
        Ok((connection.authorization_url(&attempt.challenge(), max_age, forces_login), attempt))
    }

    async fn connect(&self, login_provider: &LoginProvider) -> Result<Connection, Failure> {
        login_provider.provider.connect(format!("{}{}", self.node.issuer(), paths::CALLBACK)).await
    }

    pub async fn return_from_provider(&self, attempt: &LoginAttempt, answer: &Parameters) -> Result<SignInProgress> {
        let login_provider = self.node.options.login_provider.as_ref().ok_or(Problem::NotFound)?;
        Problem::SignInLapsed
            .unless(attempt.is_answered_by(answer) && self.node.now() < attempt.started_at + ATTEMPT_LIFETIME)?;
        let code = answer
            .get("code")
            .filter(|_| answer.get("iss").is_none_or(|issuer| issuer == login_provider.provider.issuer));
        let Some(code) = code else {
            let [error, description, issuer] = ["error", "error_description", "iss"]
                .map(|name| answer.get(name).unwrap_or_default().chars().take(LOGGED_LETTERS).collect::<String>());
            tracing::warn!(?error, ?description, ?issuer, "the provider sent no code, or named another issuer");
            return Err(Problem::ProviderRefused { provider: login_provider.name.clone() }.into());
        };
        let (login, authenticated_at) =
            self.redeem(login_provider, attempt, code).await.map_err(|failure| login_provider.failed(&failure))?;
        if attempt.links {
            return self.link(&login.account).await.map(|()| SignInProgress::Complete);
        }
        let arriving = self.anonymous();
        let lmid = arriving
            .write_once(Operation::new("sign-on/callback"), |transaction| {
                transaction.sign_in_federated(&login, &login_provider.first_sign_in, new_uuid())
            })
            .await?;
        let Some(view) = self.view_of(Some(lmid)).await? else {
            self.record(model::history::Action::SignInFailed, Some(lmid)).await?;
            return Err(Problem::CannotSignIn.into());
        };
        let mut session = self.new_session(lmid, &[]);
        session.1.authenticated_at = authenticated_at.map(|instant| instant.min(view.now));
        if view.own_account()?.person.has_any_second_factor() {
            return self.await_second_factor(session, None).await;
        }
        self.start_session(session, None).await.map(|_| SignInProgress::Complete)
    }

    async fn link(&self, account: &LinkedAccount) -> Result {
        let session = self
            .session()
            .await?
            .filter(|session| session.may_link_until.is_some_and(|end| self.node.now() < end))
            .ok_or(Problem::SignInLapsed)?;
        self.node.store.allow_linking(&session.id, None).await?;
        let service = self.service(Principal::Person(session.person), Channel::Browser);
        service
            .write_once(service.own_operation("sign-on/link"), |transaction| transaction.link_own_account(account))
            .await
    }

    /// Exchanges the code for the person's identity, and the time at which the provider says that they signed in.
    async fn redeem(
        &self,
        login_provider: &LoginProvider,
        attempt: &LoginAttempt,
        code: &str,
    ) -> Result<(FederatedLogin, Option<Instant>), Failure> {
        let connection = self.connect(login_provider).await?;
        let tokens = connection.exchange(code, &attempt.challenge(), self.node.now()).await?;
        let earliest = attempt.max_age.map(|seconds| attempt.started_at - TimeDelta::seconds(seconds.into()) - LEEWAY);
        if earliest.is_some_and(|earliest| tokens.auth_time().is_none_or(|actual| actual < earliest)) {
            return Err("its auth_time does not show the recent sign-in that was asked for".into());
        } else if !(1..=SUBJECT_LIMIT).contains(&tokens.subject().len()) {
            return Err("its subject is empty or too long".into());
        }
        let account =
            LinkedAccount { issuer: login_provider.provider.issuer.clone(), subject: tokens.subject().to_string() };
        let is_known = attempt.links || self.anonymous().view().await?.linked_person(&account).is_some();
        let profile = if is_known { tokens.claims().clone() } else { connection.profile(&tokens).await? };
        let matched = login_provider.first_sign_in.links_by_claim.as_ref();
        let value =
            matched.and_then(|matched| tokens.claims().get(&matched.claim).or(profile.get(&matched.claim))?.as_str());
        Ok((login(account, &profile, value.unwrap_or_default().to_owned()), tokens.auth_time()))
    }
}

impl LoginAttempt {
    /// The `state` parameter, which the provider's answer repeats.
    pub fn state(&self) -> &str {
        self.state.expose()
    }

    pub fn is_answered_by(&self, answer: &Parameters) -> bool {
        answer.get("state") == Some(self.state.expose())
    }

    fn challenge(&self) -> Challenge<'_> {
        Challenge { state: &self.state, nonce: &self.nonce, verifier: &self.verifier }
    }
}

fn login(account: LinkedAccount, claims: &Value, matched_value: String) -> FederatedLogin {
    let text = |name: &str| claims.get(name).and_then(Value::as_str).unwrap_or_default().trim().to_owned();
    let mut details = PersonDetails {
        username: text("preferred_username"),
        email: text("email"),
        first_name: text("given_name"),
        last_name: text("family_name"),
        language: Language::from_tags(&text("locale")),
        ..PersonDetails::default()
    };
    formats::import::complete_names(&mut details, &text("name"));
    FederatedLogin { account, details, is_email_verified: connectors::oidc::is_email_verified(claims), matched_value }
}
