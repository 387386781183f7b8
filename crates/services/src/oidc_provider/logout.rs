//! Logging out at an application's request (OpenID Connect RP-Initiated Logout).

use api::Nothing;
use api::session::Sessions;
use model::history::Action;
use model::records::Secret;
use model::{Problem, Result};
use serde_json::Value;

use super::keys::TokenType;
use super::{Parameters, with_parameters};
use crate::secrets::{digest, public_id};
use crate::sign_in::{Credential, RequestContext};

pub enum Logout {
    /// Ask the person to confirm. Any site can link here, and nothing proves that this session's application did.
    Ask,
    /// Logged out. Holds the URL that the application wants the person sent to, if any.
    Done(Option<String>),
    /// Logged out, but the URL that the application asked for is not registered.
    DoneWithoutReturn,
}

impl RequestContext {
    pub async fn log_out_for_client(&self, parameters: &Parameters, has_confirmed: bool) -> Result<Logout> {
        let hint = self.node.verified(TokenType::Identity, parameters.get("id_token_hint").unwrap_or_default()).await?;
        let claim = |name: &str| hint.as_ref()?.get(name).and_then(Value::as_str);
        let named = parameters.get("client_id");
        Problem::UnknownClient.when(named.zip(claim("aud")).is_some_and(|(named, audience)| named != audience))?;
        let client = self.node.directory().await?.client(named.or(claim("aud")).unwrap_or_default());
        let target = parameters.get("post_logout_redirect_uri");
        let is_registered = |uri: &str| {
            client.as_ref().is_some_and(|client| client.details.post_logout_uris.iter().any(|known| known == uri))
        };

        if !has_confirmed && self.session_to_end().await?.is_some_and(|hash| claim("sid") != Some(&public_id(&hash))) {
            return Ok(Logout::Ask);
        }
        self.sign_out(Nothing {}).await?;
        // Also end the session that the hint came from, because the browser may have lost that session's cookie.
        if let Some(id) = claim("sign_on")
            && let Some(sign_on) = self.node.store.sign_on(id).await?
        {
            self.node.end_session(&sign_on.session_hash).await?;
            self.record(Action::SignedOut, Some(sign_on.person)).await?;
        }
        if client.is_some() && target.is_some_and(|uri| !is_registered(uri)) {
            return Ok(Logout::DoneWithoutReturn);
        }
        let is_sound = hint.is_some() || parameters.get("id_token_hint").is_none();
        let target = target.filter(|uri| is_sound && is_registered(uri));
        Ok(Logout::Done(target.map(|uri| with_parameters(uri, &[("state", parameters.get("state"))]))))
    }

    /// The hash of the browser's session, if it is still active or applications still hold tokens from it.
    async fn session_to_end(&self) -> Result<Option<Secret>> {
        match (self.session().await?, &self.credential) {
            (None, Credential::Cookie(token)) => {
                let hash = digest(token.expose());
                Ok(self.node.store.has_sign_ons(&hash, self.node.now()).await?.then_some(hash))
            }
            (session, _) => Ok(session.map(|session| session.id)),
        }
    }
}
