//! Logging out at an application's request (OpenID Connect RP-Initiated Logout).

use api::Nothing;
use api::session::Sessions;
use domain::{Decision, Problem};
use serde_json::Value;

use super::keys::TokenType;
use super::{Parameters, with_parameters};
use crate::service::Visitor;
use crate::service::security::public_id;

pub enum Logout {
    /// Any site can send a browser here, so without proof that it is this session's application, the person decides.
    Ask,
    /// With where the application wants them back.
    Done(Option<String>),
}

impl Visitor {
    pub async fn log_out_for_client(&self, parameters: &Parameters, has_confirmed: bool) -> Decision<Logout> {
        let hint = self.node.verified(TokenType::Identity, parameters.get("id_token_hint").unwrap_or_default()).await?;
        let claim = |name: &str| hint.as_ref()?.get(name).and_then(Value::as_str);
        let named = parameters.get("client_id");
        Problem::UnknownClient.when(named.zip(claim("aud")).is_some_and(|(named, audience)| named != audience))?;
        let client = self.node.directory().await?.client(named.or(claim("aud")).unwrap_or_default());
        let target = parameters.get("post_logout_redirect_uri");
        let is_registered = |uri: &str| {
            client.as_ref().is_some_and(|client| client.details.post_logout_uris.iter().any(|known| known == uri))
        };
        // Where the client cannot be told, as with a hint that is too old, the person still gets to log out.
        Problem::UnregisteredUri { parameter: "post_logout_redirect_uri" }
            .when(client.is_some() && target.is_some_and(|uri| !is_registered(uri)))?;

        if !has_confirmed && self.session().await?.is_some_and(|session| claim("sid") != Some(&public_id(&session.id)))
        {
            return Ok(Logout::Ask);
        }
        self.sign_out(Nothing {}).await?;
        Ok(Logout::Done(
            target
                .filter(|uri| is_registered(uri))
                .map(|uri| with_parameters(uri, &[("state", parameters.get("state"))])),
        ))
    }
}
