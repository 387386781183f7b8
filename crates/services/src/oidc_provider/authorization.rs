//! The authorization endpoint, which checks an application's request and issues an authorization code.

use std::sync::Arc;

use chrono::TimeDelta;
use model::history::{Action, Channel};
use model::records::{Client, Kind};
use model::{Language, Principal, Problem, Result};
use rules::View;
use store::{LogoutClaims, Session, SignOn};

use super::encoded;
use super::keys::TokenType;
use super::{OauthError, Parameters, SCOPES, with_parameters};
use crate::runtime::Operation;
use crate::secrets::{digest, new_token, new_uuid, public_id};
use crate::sign_in::RequestContext;

pub const PROMPTS: [&str; 4] = ["none", "login", "consent", "select_account"];
pub const RESPONSE_MODES: [&str; 3] = ["query", "fragment", "form_post"];
const VALUE_LIMIT: usize = 2000;

/// The next step for the browser after an authorization request.
pub enum Authorization {
    /// Go back to the application, with a code or an error.
    Redirect(String),
    /// The same, by posting a form.
    Post {
        address: String,
        fields: Vec<(&'static str, String)>,
    },
    SignIn,
    /// Ask the person to confirm that they want to continue with the signed-in account.
    Confirm {
        client: String,
        person: String,
    },
    /// The person must first set up the second factor that their security class requires.
    Enrol,
}

/// A request whose redirect URI is registered for its client, so that errors can safely be sent to that URI.
struct Request<'a> {
    client: Arc<Client>,
    redirect_uri: &'a str,
    parameters: &'a Parameters,
    issuer: String,
}

impl Parameters {
    /// The maximum age of the sign-in that the request accepts, in seconds.
    pub fn max_age(&self) -> Option<u32> {
        let seconds = self.get("max_age").and_then(|seconds| seconds.parse::<u64>().ok());
        if self.words("prompt").contains(&"login") {
            Some(0)
        } else {
            seconds.map(|seconds| seconds.try_into().unwrap_or(u32::MAX))
        }
    }
}

impl Request<'_> {
    fn answer(&self, outcome: Result<&str, &OauthError>) -> Authorization {
        let error = outcome.err();
        let parameters = [
            ("code", outcome.ok()),
            ("error", error.map(|error| error.code)),
            ("error_description", error.map(|error| error.description.as_str())),
            ("state", self.parameters.get("state")),
            // RFC 9207: keeps a client from mistaking one provider's response for another's.
            ("iss", Some(&self.issuer)),
        ];
        match self.parameters.get("response_mode") {
            Some("form_post") => Authorization::Post {
                address: self.redirect_uri.to_owned(),
                fields: parameters.into_iter().filter_map(|(name, value)| Some((name, value?.to_owned()))).collect(),
            },
            Some("fragment") => Authorization::Redirect(format!("{}#{}", self.redirect_uri, encoded(&parameters))),
            _ => Authorization::Redirect(with_parameters(self.redirect_uri, &parameters)),
        }
    }

    fn prompts(&self, word: &str) -> bool {
        self.parameters.words("prompt").contains(&word)
    }

    fn check(&self) -> Result<(), OauthError> {
        let parameters = self.parameters;
        parameters.check_for_repeats()?;
        let (challenge, prompts) = (parameters.get("code_challenge"), parameters.words("prompt"));
        let is_digest = |text: &str| {
            text.len() == 43 && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        let faults = [
            (parameters.get("request").is_some(), "request_not_supported", "Request objects are not supported."),
            (
                parameters.get("request_uri").is_some(),
                "request_uri_not_supported",
                "Request objects are not supported.",
            ),
            (
                parameters.required("response_type")? != "code",
                "unsupported_response_type",
                "Only response_type=code is supported.",
            ),
            (
                parameters.get("response_mode").is_some_and(|mode| !RESPONSE_MODES.contains(&mode)),
                "invalid_request",
                "response_mode must be query, fragment or form_post.",
            ),
            (!parameters.words("scope").contains(&"openid"), "invalid_scope", "The scope must include openid."),
            (
                challenge.is_none() && !self.client.details.confidential,
                "invalid_request",
                "A public client must use PKCE.",
            ),
            (
                parameters.get("code_challenge_method") != challenge.map(|_| "S256"),
                "invalid_request",
                "PKCE needs code_challenge and code_challenge_method=S256.",
            ),
            (
                challenge.is_some_and(|challenge| !is_digest(challenge)),
                "invalid_request",
                "code_challenge is no SHA-256 digest in base64url.",
            ),
            (
                prompts.iter().any(|prompt| !PROMPTS.contains(prompt)) || (self.prompts("none") && prompts.len() > 1),
                "invalid_request",
                "This prompt is not supported.",
            ),
            (
                parameters.get("max_age").is_some_and(|seconds| seconds.parse::<u64>().is_err()),
                "invalid_request",
                "max_age must be a number of seconds.",
            ),
            (
                parameters.get("nonce").is_some_and(|nonce| nonce.len() > VALUE_LIMIT),
                "invalid_request",
                "The nonce is too long.",
            ),
        ];
        faults
            .into_iter()
            .find(|(is_fault, ..)| *is_fault)
            .map_or(Ok(()), |(_, code, description)| Err(OauthError::new(code, description)))
    }
}

impl RequestContext {
    /// An error is shown to the person, because there is no trusted redirect URI to send it to.
    /// `has_confirmed` is true if the person has just confirmed that they want to continue.
    pub async fn authorize(&self, parameters: &Parameters, has_confirmed: bool) -> Result<Authorization> {
        let client = self
            .node
            .directory()
            .await?
            .client(parameters.get("client_id").unwrap_or_default())
            .ok_or(Problem::UnknownClient)?;
        let redirect_uri = parameters.get("redirect_uri").filter(|uri| client.details.redirects_to(uri));
        let request = Request {
            client,
            redirect_uri: redirect_uri.ok_or(Problem::UnregisteredUri { parameter: "redirect_uri" })?,
            parameters,
            issuer: self.node.issuer(),
        };
        Ok(self.decide(&request, has_confirmed).await.unwrap_or_else(|error| request.answer(Err(&error))))
    }

    async fn decide(&self, request: &Request<'_>, has_confirmed: bool) -> Result<Authorization, OauthError> {
        request.check()?;
        let (is_silent, client) = (request.prompts("none"), request.client.details.name.clone());
        // Only a sign-in during this request satisfies prompt=login, so no URL parameter can fake one.
        let is_fresh = self.session_change().is_some();
        let Some((session, view)) = self.fitting_session(request, is_fresh).await? else {
            if is_silent || is_fresh {
                return Err(OauthError::new("login_required", "The person that was asked for is not signed in."));
            }
            return Ok(Authorization::SignIn);
        };
        if (request.prompts("consent") || request.prompts("select_account")) && !has_confirmed && !is_fresh {
            return Ok(Authorization::Confirm { client, person: view.own_account()?.person.details.display_name() });
        }
        match view.own_claims(&request.client).map(drop) {
            Ok(()) => self.issue_code(request, session, &view.own_account()?.person.uuid).await,
            Err(refusal) if refusal.problem != Problem::SecondFactorRequired => {
                let service = self.service(view.principal, Channel::Browser);
                service
                    .record_refusal(&Operation::on("oauth/authorize", Kind::Client, request.client.id), &refusal)
                    .await?;
                Err(OauthError::new("access_denied", &refusal.problem.message(Language::English)))
            }
            Err(_) if is_silent => {
                Err(OauthError::new("interaction_required", "The person has to set up a second factor."))
            }
            Err(_) => Ok(Authorization::Enrol),
        }
    }

    /// The request's session,
    /// if its sign-in is recent enough and it belongs to the person that the application expects.
    async fn fitting_session(
        &self,
        request: &Request<'_>,
        is_fresh: bool,
    ) -> Result<Option<(Session, View)>, OauthError> {
        let mut expected = None;
        if let Some(hint) = request.parameters.get("id_token_hint") {
            let claims = self.node.verified(TokenType::Identity, hint).await?;
            expected =
                Some(claims.ok_or_else(|| {
                    OauthError::new("invalid_request", "id_token_hint is no ID token of this issuer.")
                })?);
        }
        let is_recent = |session: &Session| {
            request.parameters.max_age().is_none_or(|seconds| {
                is_fresh || session.is_authenticated_after(self.node.now() - TimeDelta::seconds(seconds.into()))
            })
        };
        let session = self.session().await?.filter(is_recent);
        let view = self.view_of(session.as_ref().map(|session| session.person)).await?;
        let is_expected = |view: &View| {
            expected.is_none_or(|claims| {
                view.own_person().is_some_and(|person| claims.get("sub").is_some_and(|subject| *subject == person.uuid))
            })
        };
        Ok(session.zip(view.filter(is_expected)))
    }

    async fn issue_code(
        &self,
        request: &Request<'_>,
        session: Session,
        subject: &str,
    ) -> Result<Authorization, OauthError> {
        let (code, asked) = (new_token(""), request.parameters.words("scope"));
        let sign_on = SignOn {
            id: new_uuid(),
            logout: (!request.client.details.backchannel_logout_uri.is_empty())
                .then(|| LogoutClaims { subject: subject.to_owned(), session_ids: vec![public_id(&session.id)] }),
            person: session.person,
            client: request.client.id,
            session_hash: session.id,
            scopes: SCOPES.into_iter().filter(|scope| asked.contains(scope)).map(str::to_owned).collect(),
            authenticated_at: session.authenticated_at,
            methods: session.methods,
            redirect_uri: request.redirect_uri.to_owned(),
            challenge: request.parameters.get("code_challenge").map(str::to_owned),
            nonce: request.parameters.get("nonce").map(str::to_owned),
            created_at: self.node.now(),
            valid_until: match request.client.details.sign_in_hours {
                Some(hours) => self.node.now() + TimeDelta::hours(hours.into()),
                None => session.created_at + self.node.options.session_lifetime,
            },
        };
        if !self.node.store.start_sign_on(&sign_on, &digest(code.expose())).await? {
            return Err(OauthError::new("login_required", "The session has ended."));
        }
        let service = self.service(Principal::Person(sign_on.person), Channel::Browser);
        service.record_at_client(Action::SignedOn, sign_on.person, &request.client).await?;
        Ok(request.answer(Ok(code.expose())))
    }
}
