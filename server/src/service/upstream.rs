//! Signing in through another OpenID Connect provider, by discovery and a code with PKCE.

use std::error::Error;
use std::time::Duration;

use chrono::TimeDelta;
use domain::history::Way;
use domain::model::{Instant, LinkedAccount, PersonDetails, Secret};
use domain::propose::{Arrival, FirstSignIn};
use domain::{Decision, Language, Principal, Problem, Refusal};
use openidconnect::core::{
    CoreAuthPrompt, CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreProviderMetadata, CoreUserInfoClaims,
};
use openidconnect::{
    AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet, EndpointNotSet, EndpointSet,
    IssuerUrl, Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope, TokenResponse,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::secrets::{new_token, new_uuid};
use super::{Entered, Intent, Parameters, Visitor, paths};

const PATIENCE: Duration = Duration::from_secs(10);
const ATTEMPT_LIFETIME: TimeDelta = TimeDelta::minutes(10);
/// For the provider's clock, where a recent sign-in was asked for.
const LEEWAY: TimeDelta = TimeDelta::minutes(1);
const LOGGED_LETTERS: usize = 300;
const SUBJECT_LIMIT: usize = 255;

type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;
type Failure = Box<dyn Error + Send + Sync>;

#[derive(Clone)]
pub struct Upstream {
    /// What the button calls it.
    pub name: String,
    pub issuer: String,
    pub client_id: String,
    pub client_secret: Option<Secret>,
    pub first_sign_in: FirstSignIn,
}

/// What has to outlast the trip to the provider. It is kept in the browser, which ties the answer to that.
#[derive(Clone, Serialize, Deserialize)]
pub struct Attempt {
    state: Secret,
    nonce: Secret,
    verifier: Secret,
    started_at: Instant,
    max_age: Option<u32>,
    /// It links the account to whoever is signed in, provided that their session allows it.
    pub links: bool,
    pub next: String,
}

impl Upstream {
    /// Each time anew, which picks up the provider's new keys.
    async fn connect(&self, own_issuer: &str) -> Result<(Client, reqwest::Client), Failure> {
        // A redirect would take our secret, or our requests, wherever the provider's answer says.
        let http = reqwest::Client::builder().redirect(reqwest::redirect::Policy::none()).timeout(PATIENCE).build()?;
        let metadata = CoreProviderMetadata::discover_async(IssuerUrl::new(self.issuer.clone())?, &http).await?;
        let takes_basic = metadata
            .token_endpoint_auth_methods_supported()
            .is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        let secret = self.client_secret.as_ref().map(|secret| ClientSecret::new(secret.expose().to_owned()));
        let client = CoreClient::from_provider_metadata(metadata, ClientId::new(self.client_id.clone()), secret)
            .set_redirect_uri(RedirectUrl::new(format!("{own_issuer}{}", paths::CALLBACK))?)
            .set_auth_type(if takes_basic { AuthType::BasicAuth } else { AuthType::RequestBody });
        Ok((client, http))
    }

    fn failed(&self, failure: &Failure) -> Refusal {
        let causes: Vec<String> = std::iter::successors(Some(&**failure as &dyn Error), |error| (*error).source())
            .map(ToString::to_string)
            .collect();
        tracing::error!(self.issuer, "signing in through the provider failed: {}", causes.join(": "));
        Problem::ProviderFailed { provider: self.name.clone() }.into()
    }
}

impl Visitor {
    pub fn provider_name(&self) -> Option<String> {
        self.node.options.upstream.as_ref().map(|upstream| upstream.name.clone())
    }

    /// The address to send the browser to.
    pub async fn leave_for_provider(
        &self,
        next: String,
        links: bool,
        max_age: Option<u32>,
    ) -> Decision<(String, Attempt)> {
        let upstream = self.node.options.upstream.as_ref().ok_or(Problem::NotFound)?;
        let (client, _) = upstream.connect(&self.node.issuer()).await.map_err(|failure| upstream.failed(&failure))?;
        let attempt = Attempt {
            state: new_token(""),
            nonce: new_token(""),
            verifier: new_token(""),
            started_at: self.node.now(),
            max_age,
            links,
            next,
        };
        let (state, nonce) =
            (CsrfToken::new(attempt.state.expose().to_owned()), Nonce::new(attempt.nonce.expose().to_owned()));
        let mut request = client
            .authorize_url(CoreAuthenticationFlow::AuthorizationCode, || state, || nonce)
            .add_scopes(["profile", "email"].map(|scope| Scope::new(scope.to_owned())))
            .set_pkce_challenge(PkceCodeChallenge::from_code_verifier_sha256(&attempt.verifier()));
        if let Some(seconds) = max_age {
            request = request.set_max_age(Duration::from_secs(seconds.into()));
        }
        // Whoever links has to see which account it is, and not get one that was left signed in.
        if links || max_age == Some(0) {
            request = request.add_prompt(CoreAuthPrompt::Login);
        }
        Ok((request.url().0.into(), attempt))
    }

    pub async fn return_from_provider(&self, attempt: &Attempt, answer: &Parameters) -> Decision<Entered> {
        let upstream = self.node.options.upstream.as_ref().ok_or(Problem::NotFound)?;
        Problem::SignInLapsed
            .unless(attempt.is_answered_by(answer) && self.node.now() < attempt.started_at + ATTEMPT_LIFETIME)?;
        let code = answer.get("code").filter(|_| answer.get("iss").is_none_or(|issuer| issuer == upstream.issuer));
        let Some(code) = code else {
            let [error, description, issuer] = ["error", "error_description", "iss"]
                .map(|name| answer.get(name).unwrap_or_default().chars().take(LOGGED_LETTERS).collect::<String>());
            tracing::warn!(?error, ?description, ?issuer, "the provider sent no code, or named another issuer");
            return Err(Problem::ProviderRefused { provider: upstream.name.clone() }.into());
        };
        let (arrival, authenticated_at) =
            self.redeem(upstream, attempt, code).await.map_err(|failure| upstream.failed(&failure))?;
        if attempt.links {
            return self.link(&arrival.account).await.map(|()| Entered::Wholly);
        }
        let arriving = self.anonymous();
        let lmid = arriving
            .commit(Intent::new("sign-on/callback"), |proposal| {
                proposal.arrive(&arrival, upstream.first_sign_in, new_uuid())
            })
            .await?;
        let Some(view) = self.view_of(Some(lmid)).await? else {
            self.record(domain::history::Action::SignInFailed, Some(lmid)).await?;
            return Err(Problem::CannotSignIn.into());
        };
        let mut session = self.new_session(lmid, &[]);
        session.1.authenticated_at = authenticated_at.map(|instant| instant.min(view.now));
        if view.own_account()?.person.has_second_factor {
            return self.await_code(session, None).await;
        }
        self.start_session(session, None).await.map(|_| Entered::Wholly)
    }

    async fn link(&self, account: &LinkedAccount) -> Decision {
        let session = self
            .session()
            .await?
            .filter(|session| session.may_link_until.is_some_and(|end| self.node.now() < end))
            .ok_or(Problem::SignInLapsed)?;
        self.node.store.allow_linking(&session.id, None).await?;
        let service = self.service(Principal::Person(session.person), Way::Browser);
        service.commit(service.own_intent("sign-on/link"), |proposal| proposal.link_own_account(account)).await
    }

    /// Also when the provider says that the person signed in.
    async fn redeem(
        &self,
        upstream: &Upstream,
        attempt: &Attempt,
        code: &str,
    ) -> Result<(Arrival, Option<Instant>), Failure> {
        let ((client, http), now) = (upstream.connect(&self.node.issuer()).await?, self.node.now());
        let tokens = client
            .exchange_code(AuthorizationCode::new(code.to_owned()))?
            .set_pkce_verifier(attempt.verifier())
            .request_async(&http)
            .await?;
        let verifier = client.id_token_verifier().set_time_fn(move || now);
        let claims = tokens
            .id_token()
            .ok_or("it sent no ID token")?
            .claims(&verifier, &Nonce::new(attempt.nonce.expose().to_owned()))?;
        let earliest = attempt.max_age.map(|seconds| attempt.started_at - TimeDelta::seconds(seconds.into()) - LEEWAY);
        if earliest.is_some_and(|earliest| claims.auth_time().is_none_or(|actual| actual < earliest)) {
            return Err("its auth_time does not show the recent sign-in that was asked for".into());
        } else if !(1..=SUBJECT_LIMIT).contains(&claims.subject().len()) {
            return Err("its subject is empty or too long".into());
        }
        let account = LinkedAccount { issuer: upstream.issuer.clone(), subject: claims.subject().to_string() };
        let is_known = attempt.links || self.anonymous().view().await?.linked_person(&account).is_some();
        // Some providers tell the address, or that it is verified, only when they are asked.
        let asking = client
            .user_info(tokens.access_token().clone(), Some(claims.subject().clone()))
            .ok()
            .filter(|_| !is_known && (claims.email().is_none() || claims.email_verified().is_none()));
        let mut profile = serde_json::to_value(claims)?;
        if let Some(request) = asking {
            let told: Result<CoreUserInfoClaims, _> = request.request_async(&http).await;
            match told {
                // As a whole, so that one answer cannot vouch for the other's address.
                Ok(told) if told.email_verified().is_some() || claims.email().is_none() => {
                    profile = serde_json::to_value(told)?
                }
                Err(error) if claims.email().is_none() => return Err(error.into()),
                Ok(_) | Err(_) => {}
            }
        }
        Ok((arrival(account, &profile), claims.auth_time()))
    }
}

impl Attempt {
    pub fn is_answered_by(&self, answer: &Parameters) -> bool {
        answer.get("state") == Some(self.state.expose())
    }

    fn verifier(&self) -> PkceCodeVerifier {
        PkceCodeVerifier::new(self.verifier.expose().to_owned())
    }
}

fn arrival(account: LinkedAccount, claims: &Value) -> Arrival {
    let text = |name: &str| claims.get(name).and_then(Value::as_str).unwrap_or_default().trim().to_owned();
    let mut details = PersonDetails {
        username: text("preferred_username"),
        email: text("email"),
        first_name: text("given_name"),
        last_name: text("family_name"),
        language: Language::from_tags(&text("locale")),
        ..PersonDetails::default()
    };
    crate::import::complete_names(&mut details, &text("name"));
    Arrival { account, details, is_email_verified: claims.get("email_verified") == Some(&Value::Bool(true)) }
}
