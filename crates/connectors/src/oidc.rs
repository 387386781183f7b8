//! The client side of OpenID Connect: discovery, and an authorization code with PKCE.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use model::records::{Instant, Secret};
use openidconnect::core::{
    CoreAuthPrompt, CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreIdTokenClaims, CoreProviderMetadata,
    CoreUserInfoClaims,
};
use openidconnect::{
    AccessToken, AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet, EndpointNotSet,
    EndpointSet, IssuerUrl, Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope,
    TokenResponse,
};
use serde_json::Value;

use crate::Failure;

/// Entra sends no `email_verified`. This optional claim says that the owner of the address's domain was verified.
const ENTRA_VERIFIED: &str = "xms_edov";

type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;

/// An external provider, and Rolebook's client registration there.
#[derive(Clone)]
pub struct Provider {
    pub issuer: String,
    pub client_id: String,
    pub client_secret: Option<Secret>,
}

/// The values that tie the provider's answer to our request.
pub struct Challenge<'a> {
    pub state: &'a Secret,
    pub nonce: &'a Secret,
    pub verifier: &'a Secret,
}

pub struct Connection {
    client: Client,
    http: reqwest::Client,
}

/// The tokens received for an authorization code. The ID token's signature and nonce have been checked.
pub struct Tokens {
    claims: CoreIdTokenClaims,
    /// The same with those that no standard defines.
    all_claims: Value,
    access_token: AccessToken,
}

impl Provider {
    /// Runs discovery each time, which picks up the provider's new keys.
    pub async fn connect(&self, redirect_uri: String) -> Result<Connection, Failure> {
        let http = crate::http_client()?;
        let metadata = CoreProviderMetadata::discover_async(IssuerUrl::new(self.issuer.clone())?, &http).await?;
        let takes_basic = metadata
            .token_endpoint_auth_methods_supported()
            .is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        let secret = self.client_secret.as_ref().map(|secret| ClientSecret::new(secret.expose().to_owned()));
        let client = CoreClient::from_provider_metadata(metadata, ClientId::new(self.client_id.clone()), secret)
            .set_redirect_uri(RedirectUrl::new(redirect_uri)?)
            .set_auth_type(if takes_basic { AuthType::BasicAuth } else { AuthType::RequestBody });
        Ok(Connection { client, http })
    }
}

impl Challenge<'_> {
    fn nonce(&self) -> Nonce {
        Nonce::new(self.nonce.expose().to_owned())
    }

    fn verifier(&self) -> PkceCodeVerifier {
        PkceCodeVerifier::new(self.verifier.expose().to_owned())
    }
}

impl Connection {
    /// The address to send the browser to. `forces_login` asks the provider to sign the person in again even if they
    /// have a session there.
    pub fn authorization_url(&self, challenge: &Challenge<'_>, max_age: Option<u32>, forces_login: bool) -> String {
        let (state, nonce) = (CsrfToken::new(challenge.state.expose().to_owned()), challenge.nonce());
        let mut request = self
            .client
            .authorize_url(CoreAuthenticationFlow::AuthorizationCode, || state, || nonce)
            .add_scopes(["profile", "email"].map(|scope| Scope::new(scope.to_owned())))
            .set_pkce_challenge(PkceCodeChallenge::from_code_verifier_sha256(&challenge.verifier()));
        if let Some(seconds) = max_age {
            request = request.set_max_age(Duration::from_secs(seconds.into()));
        }
        if forces_login {
            request = request.add_prompt(CoreAuthPrompt::Login);
        }
        request.url().0.into()
    }

    pub async fn exchange(&self, code: &str, challenge: &Challenge<'_>, now: Instant) -> Result<Tokens, Failure> {
        let request = self.client.exchange_code(AuthorizationCode::new(code.to_owned()))?;
        let tokens = request.set_pkce_verifier(challenge.verifier()).request_async(&self.http).await?;
        let verifier =
            self.client.id_token_verifier().set_time_fn(move || now).set_other_audience_verifier_fn(|_| true);
        let id_token = tokens.id_token().ok_or("it sent no ID token")?;
        let claims = id_token.claims(&verifier, &challenge.nonce())?;
        // Zitadel adds its project as a second audience. `azp` then says to which of them the token was issued.
        if claims.audiences().len() > 1 && claims.authorized_party() != Some(self.client.client_id()) {
            return Err("its ID token has several audiences, and was not issued to us (azp)".into());
        }
        let payload = URL_SAFE_NO_PAD.decode(id_token.to_string().split('.').nth(1).unwrap_or_default())?;
        Ok(Tokens {
            claims: claims.clone(),
            all_claims: serde_json::from_slice(&payload)?,
            access_token: tokens.access_token().clone(),
        })
    }

    /// The person's claims. Some providers give the email address, or `email_verified`, only at their userinfo
    /// endpoint.
    pub async fn profile(&self, tokens: &Tokens) -> Result<Value, Failure> {
        let Tokens { claims, access_token, .. } = tokens;
        let lacks_address = claims.email().is_none();
        if (lacks_address || (claims.email_verified().is_none() && tokens.claims().get(ENTRA_VERIFIED).is_none()))
            && let Ok(request) = self.client.user_info(access_token.clone(), Some(claims.subject().clone()))
        {
            let answer: Result<CoreUserInfoClaims, _> = request.request_async(&self.http).await;
            match answer {
                // Never mix these claims with the ID token's, or one's `email_verified` could vouch for the other's
                // address.
                Ok(answer) if answer.email_verified().is_some() || lacks_address => {
                    return Ok(serde_json::to_value(answer)?);
                }
                Err(error) if lacks_address => return Err(error.into()),
                Ok(_) | Err(_) => {}
            }
        }
        Ok(tokens.claims().clone())
    }
}

impl Tokens {
    pub fn subject(&self) -> &str {
        self.claims.subject()
    }

    pub fn auth_time(&self) -> Option<Instant> {
        self.claims.auth_time()
    }

    /// The claims of the ID token alone.
    pub fn claims(&self) -> &Value {
        &self.all_claims
    }
}

/// Whether the claims vouch for their `email`. Some providers send a boolean as text.
pub fn is_email_verified(claims: &Value) -> bool {
    let verdict = claims.get("email_verified").or_else(|| claims.get(ENTRA_VERIFIED));
    verdict.is_some_and(|verdict| *verdict == true || *verdict == "true" || *verdict == "1")
}
