//! Rolebook as an OpenID Connect provider, following OpenID Connect Core and RFC 9700.

mod authorization;
mod back_channel;
mod inspection;
mod keys;
mod logout;
mod machines;
mod tokens;

use std::collections::BTreeMap;

pub use authorization::Authorization;
pub(crate) use back_channel::LONGEST_LOGOUT_PAUSE;
pub use logout::Logout;
use model::Refusal;
use serde_json::{Value, json};
pub use tokens::ClientCredentials;
use url::form_urlencoded;

use crate::runtime::Node;

pub const SCOPES: [&str; 5] = ["openid", "profile", "email", "phone", "groups"];

pub mod paths {
    pub const DISCOVERY: &str = "/.well-known/openid-configuration";
    pub const AUTHORIZE: &str = "/oauth/authorize";
    pub const TOKEN: &str = "/oauth/token";
    pub const USERINFO: &str = "/oauth/userinfo";
    pub const KEYS: &str = "/oauth/keys";
    pub const INTROSPECT: &str = "/oauth/introspect";
    pub const REVOKE: &str = "/oauth/revoke";
    pub const LOGOUT: &str = "/oauth/logout";
    /// Where an external login provider redirects people after they have signed in.
    pub const CALLBACK: &str = "/sign-on/callback";
}

/// An OAuth error response: `error` and `error_description`.
#[derive(Debug)]
pub struct OauthError {
    pub code: &'static str,
    pub description: String,
}

impl OauthError {
    pub fn new(code: &'static str, description: &str) -> Self {
        // The protocol allows no other characters here.
        let is_allowed = |letter: &char| (' '..='~').contains(letter) && !"\"\\".contains(*letter);
        Self { code, description: description.chars().filter(is_allowed).collect() }
    }
}

impl From<Refusal> for OauthError {
    fn from(refusal: Refusal) -> Self {
        tracing::error!("signing on failed: {refusal}");
        Self::new("temporarily_unavailable", "The server could not complete this.")
    }
}

impl From<store::StoreError> for OauthError {
    fn from(error: store::StoreError) -> Self {
        Refusal::from(error).into()
    }
}

/// The parameters of a query string or a form. An empty parameter counts as absent.
#[derive(Clone, Default)]
pub struct Parameters(BTreeMap<String, Vec<String>>);

impl Parameters {
    pub fn parse(encoded: &[u8]) -> Self {
        let mut parameters = Self::default();
        for (name, value) in form_urlencoded::parse(encoded).filter(|(_, value)| !value.is_empty()) {
            parameters.0.entry(name.into_owned()).or_default().push(value.into_owned());
        }
        parameters
    }

    /// `None` for a repeated parameter too, because two parsers could each pick a different one of its values.
    pub fn get(&self, name: &str) -> Option<&str> {
        if let [only] = self.0.get(name)?.as_slice() { Some(only) } else { None }
    }

    fn required(&self, name: &str) -> Result<&str, OauthError> {
        self.get(name).ok_or_else(|| OauthError::new("invalid_request", &format!("{name} is missing.")))
    }

    pub fn words(&self, name: &str) -> Vec<&str> {
        self.get(name).unwrap_or_default().split_whitespace().collect()
    }

    fn check_for_repeats(&self) -> Result<(), OauthError> {
        let repeated = self.0.iter().find(|(name, values)| values.len() > 1 && *name != "resource");
        repeated.map_or(Ok(()), |_| Err(OauthError::new("invalid_request", "A parameter is repeated.")))
    }
}

fn encoded(parameters: &[(&str, Option<&str>)]) -> String {
    let present = parameters.iter().filter_map(|(name, value)| Some((name, (*value)?)));
    form_urlencoded::Serializer::new(String::new()).extend_pairs(present).finish()
}

/// Appends parameters to a registered URI, and leaves its existing parameters unchanged.
fn with_parameters(uri: &str, parameters: &[(&str, Option<&str>)]) -> String {
    let query = encoded(parameters);
    match (query.is_empty(), uri.contains('?')) {
        (true, _) => uri.to_owned(),
        (_, true) => format!("{uri}&{query}"),
        _ => format!("{uri}?{query}"),
    }
}

impl Node {
    pub fn issuer(&self) -> String {
        self.options.public_url.origin().ascii_serialization()
    }

    pub fn discovery(&self) -> Value {
        let (issuer, with_secret) = (self.issuer(), ["client_secret_basic", "client_secret_post"]);
        let (at, any) = (|path: &str| format!("{issuer}{path}"), [&with_secret[..], &["none"]].concat());
        let claims = "iss sub aud exp iat auth_time amr nonce sid name given_name family_name preferred_username birthdate gender locale email \
            email_verified phone_number units roles groups role_parameters";
        json!({
            "issuer": issuer,
            "authorization_endpoint": at(paths::AUTHORIZE),
            "token_endpoint": at(paths::TOKEN),
            "userinfo_endpoint": at(paths::USERINFO),
            "jwks_uri": at(paths::KEYS),
            "introspection_endpoint": at(paths::INTROSPECT),
            "revocation_endpoint": at(paths::REVOKE),
            "end_session_endpoint": at(paths::LOGOUT),
            "scopes_supported": SCOPES,
            "claims_supported": claims.split(' ').collect::<Value>(),
            "response_types_supported": ["code"],
            "response_modes_supported": authorization::RESPONSE_MODES,
            "grant_types_supported": ["authorization_code", "refresh_token", "client_credentials"],
            "code_challenge_methods_supported": ["S256"],
            "subject_types_supported": ["public"],
            "id_token_signing_alg_values_supported": ["RS256"],
            "token_endpoint_auth_methods_supported": any,
            "revocation_endpoint_auth_methods_supported": any,
            "introspection_endpoint_auth_methods_supported": with_secret,
            "prompt_values_supported": authorization::PROMPTS,
            "ui_locales_supported": ["en", "de"],
            "authorization_response_iss_parameter_supported": true,
            "backchannel_logout_supported": true,
            "backchannel_logout_session_supported": true,
            "request_parameter_supported": false,
            "request_uri_parameter_supported": false,
        })
    }
}
