//! The token endpoint. Each response is built from the current state of the directory.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::TimeDelta;
use model::Result;
use model::history::Action;
use model::records::{Client, Instant, Secret};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};
use store::SignOn;

use super::keys::TokenType;
use super::{OauthError, Parameters};
use crate::runtime::Node;
use crate::secrets::{digest, new_token, new_uuid, public_id};
use crate::sign_in::RequestContext;

const CODE_LIFETIME: TimeDelta = TimeDelta::seconds(60);
pub(super) const REFRESH_PREFIX: &str = "rolebook_refresh_";
const TOKEN_MINUTES: u32 = 5;
/// A proxy refreshes once for each of a page's parallel requests. A client with a secret may do that within this time,
/// since a stolen refresh token is useless without the secret.
const REUSE_PERIOD: TimeDelta = TimeDelta::seconds(30);

/// From an `Authorization: Basic` header.
pub struct ClientCredentials {
    pub id: String,
    pub secret: Secret,
}

/// The claims that a client may currently get about a person, and how long they are known to stay valid.
pub(crate) struct CurrentClaims {
    pub claims: Map<String, Value>,
    /// The subject, the units and the roles.
    pub core: Map<String, Value>,
    pub valid_until: Instant,
}

pub(super) fn token_lifetime(client: &Client) -> TimeDelta {
    TimeDelta::minutes(client.details.token_minutes.unwrap_or(TOKEN_MINUTES).into())
}

fn invalid_grant(description: &str) -> OauthError {
    OauthError::new("invalid_grant", description)
}

pub(crate) fn object(fields: Value) -> Map<String, Value> {
    if let Value::Object(fields) = fields {
        fields.into_iter().filter(|(_, value)| !value.is_null()).collect()
    } else {
        Map::new()
    }
}

impl Node {
    pub(crate) async fn is_secret_of(&self, client: &Client, hash: &Secret) -> Result<bool> {
        let overlaps = client.previous_secret_until.is_some_and(|end| self.now() < end);
        let stored = self.store.client_secrets(client.id).await?;
        Ok(stored.is_some_and(|it| it.hash == *hash || (overlaps && it.previous_hash.as_ref() == Some(hash))))
    }
}

impl RequestContext {
    pub(crate) async fn calling_client(
        &self,
        basic: Option<&ClientCredentials>,
        form: &Parameters,
    ) -> Result<Arc<Client>, OauthError> {
        form.check_for_repeats()?;
        let (id, secret) = match (basic, form.get("client_id"), form.get("client_secret")) {
            (None, id, secret) => (id, secret),
            (Some(basic), id, None) if id.is_none_or(|id| id == basic.id) => {
                (Some(basic.id.as_str()), Some(basic.secret.expose()).filter(|secret| !secret.is_empty()))
            }
            _ => return Err(OauthError::new("invalid_request", "The client must authenticate in one way only.")),
        };
        let unknown = || OauthError::new("invalid_client", "The client is unknown, or its secret is wrong.");
        let client = self.node.directory().await?.client(id.unwrap_or_default()).ok_or_else(unknown)?;
        let is_proven = match secret {
            None => !client.details.confidential,
            Some(secret) => self.node.is_secret_of(&client, &digest(secret)).await?,
        };
        if is_proven { Ok(client) } else { Err(unknown()) }
    }

    pub async fn exchange(&self, basic: Option<&ClientCredentials>, form: &Parameters) -> Result<Value, OauthError> {
        let client = self.calling_client(basic, form).await?;
        let (is_code, credential) = match form.required("grant_type")? {
            "authorization_code" => (true, digest(form.required("code")?)),
            "refresh_token" => (false, digest(form.required("refresh_token")?)),
            "client_credentials" => return self.machine_token(&client).await,
            _ => {
                return Err(OauthError::new(
                    "unsupported_grant_type",
                    "Only authorization_code, refresh_token and client_credentials are supported.",
                ));
            }
        };
        let unknown = || invalid_grant("The code or token is unknown, has ended, or is another client's.");
        let oauth_grant = self
            .node
            .store
            .oauth_grant(&credential)
            .await?
            .filter(|oauth_grant| oauth_grant.is_code == is_code)
            .ok_or_else(unknown)?;
        let sign_on = self.running_sign_on(&oauth_grant.sign_on, &client).await?.ok_or_else(unknown)?;
        // Check this before reuse. Otherwise anyone with a used code could end its sign-on by replaying it.
        if is_code {
            check_redirect_uri_and_pkce(&sign_on, form)?;
        }
        let now = self.node.now();
        let allows_reuse = !is_code
            && client.details.confidential
            && oauth_grant.used_at.map_or(!oauth_grant.is_used, |first| now < first + REUSE_PERIOD);
        if oauth_grant.is_used && !allows_reuse {
            return Err(self.end_after_reuse(&sign_on, &client).await?);
        } else if is_code && now >= sign_on.created_at + CODE_LIFETIME {
            return Err(unknown());
        }

        let mut scopes: Vec<&str> = sign_on.scopes.iter().map(String::as_str).collect();
        if let Some(asked) = Some(form.words("scope")).filter(|asked| !is_code && !asked.is_empty()) {
            if asked.iter().any(|scope| super::SCOPES.contains(scope) && !scopes.contains(scope)) {
                return Err(OauthError::new("invalid_scope", "A refresh cannot widen the scope."));
            }
            scopes.retain(|scope| asked.contains(scope));
            if scopes.is_empty() {
                return Err(OauthError::new("invalid_scope", "None of these scopes was granted."));
            }
        }
        let standing = self
            .standing(&sign_on, &client, &scopes)
            .await?
            .ok_or_else(|| invalid_grant("The person may no longer use this application."))?;
        let refresh_token = new_token(REFRESH_PREFIX);
        let mut answer = self.tokens(&sign_on, &client, &scopes, standing, is_code).await?;
        if !self
            .node
            .store
            .exchange_oauth_grant(&credential, &digest(refresh_token.expose()), &sign_on, now, allows_reuse)
            .await?
        {
            return Err(self.end_after_reuse(&sign_on, &client).await?);
        }
        answer.insert("refresh_token".to_owned(), json!(refresh_token.expose()));
        Ok(answer.into())
    }

    /// Ends the sign-on after a code or token was used twice, because we cannot tell the thief from the owner.
    async fn end_after_reuse(&self, sign_on: &SignOn, client: &Client) -> Result<OauthError> {
        self.node.end_sign_on(&sign_on.id).await?;
        self.anonymous().record_at_client(Action::TokenReused, sign_on.person, client).await?;
        Ok(invalid_grant("The code or token was used before, so its sign-in has ended."))
    }

    pub(crate) async fn running_sign_on(&self, id: &str, client: &Client) -> Result<Option<SignOn>> {
        Ok(self
            .node
            .store
            .sign_on(id)
            .await?
            .filter(|sign_on| sign_on.client == client.id && self.node.now() < sign_on.valid_until))
    }

    /// The person's current claims, or `None` if they may no longer use the client.
    pub(crate) async fn standing(
        &self,
        sign_on: &SignOn,
        client: &Client,
        scopes: &[&str],
    ) -> Result<Option<CurrentClaims>> {
        let view = self.view_of(Some(sign_on.person)).await?;
        Ok(view.as_ref().and_then(|view| view.own_claims(client).ok()).map(|claims| CurrentClaims {
            claims: claims.for_scopes(scopes),
            core: claims.for_scopes(&[]),
            valid_until: claims.valid_until.map_or(sign_on.valid_until, |end| end.min(sign_on.valid_until)),
        }))
    }

    async fn tokens(
        &self,
        sign_on: &SignOn,
        client: &Client,
        scopes: &[&str],
        standing: CurrentClaims,
        is_first: bool,
    ) -> Result<Map<String, Value>> {
        let (now, scope) = (self.node.now(), scopes.join(" "));
        let (issued, expires) = (now.timestamp(), standing.valid_until.min(now + token_lifetime(client)).timestamp());
        let mut shared = standing.claims;
        shared.extend(object(json!({
            "iss": self.node.issuer(), "aud": client.public_id, "iat": issued, "exp": expires,
            "auth_time": sign_on.authenticated_at.map(|instant| instant.timestamp()), "amr": Some(&sign_on.methods).filter(|methods| !methods.is_empty()),
        })));
        let with = |own: Value| shared.clone().into_iter().chain(object(own)).collect::<Map<String, Value>>();
        let access =
            with(json!({"client_id": client.public_id, "scope": scope, "jti": new_uuid(), "sign_on": sign_on.id}));
        let access_token = self.node.sign(TokenType::Access, &access).await?;
        let access_hash = URL_SAFE_NO_PAD.encode(Sha256::digest(&access_token).get(..16).unwrap_or_default());
        let identity = with(
            json!({"sid": public_id(&sign_on.session_hash), "sign_on": sign_on.id, "at_hash": access_hash, "nonce": sign_on.nonce.as_ref().filter(|_| is_first)}),
        );
        let id_token = self.node.sign(TokenType::Identity, &identity).await?;
        Ok(object(
            json!({"access_token": access_token, "token_type": "Bearer", "expires_in": expires - issued, "scope": scope, "id_token": id_token}),
        ))
    }
}

/// Checks, by redirect URI and PKCE, that the code is being redeemed by whoever requested it.
fn check_redirect_uri_and_pkce(sign_on: &SignOn, form: &Parameters) -> Result<(), OauthError> {
    if form.get("redirect_uri") != Some(&sign_on.redirect_uri) {
        return Err(invalid_grant("redirect_uri is not that of the authorization request."));
    }
    let is_verifier = |text: &str| {
        (43..=128).contains(&text.len())
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte))
    };
    // A verifier without a challenge means that someone stripped the challenge from the authorization request.
    match (&sign_on.challenge, form.get("code_verifier")) {
        (None, None) => Ok(()),
        (Some(challenge), Some(verifier))
            if is_verifier(verifier) && URL_SAFE_NO_PAD.encode(Sha256::digest(verifier)) == *challenge =>
        {
            Ok(())
        }
        _ => Err(invalid_grant("code_verifier does not fit the authorization request.")),
    }
}
