//! The client credentials grant, by which a client signs in as its machine.

use model::records::Client;
use model::{Language, Result};
use rules::View;
use serde_json::{Value, json};

use super::OauthError;
use super::keys::TokenType;
use super::tokens::{CurrentClaims, object, token_lifetime};
use crate::secrets::new_uuid;
use crate::sign_in::RequestContext;

impl RequestContext {
    /// Nothing is stored for the token. Introspection asks the directory whether the machine may still sign in.
    pub(super) async fn machine_token(&self, client: &Client) -> Result<Value, OauthError> {
        let refused = |words: &str| OauthError::new("unauthorized_client", words);
        let view = self.anonymous().view().await?;
        let machine = view.machine_of(client).filter(|_| client.details.confidential);
        let machine = machine.ok_or_else(|| refused("The client has no machine account. Create one on its tab."))?;
        let CurrentClaims { mut claims, valid_until, .. } =
            machine_standing(&view, client).map_err(|refusal| refused(&refusal.problem.message(Language::English)))?;
        let (issued, expires) = (view.now.timestamp(), valid_until.timestamp());
        claims.extend(object(json!({
            "iss": self.node.issuer(), "aud": client.public_id, "client_id": client.public_id,
            "iat": issued, "exp": expires, "jti": new_uuid(),
        })));
        let token = self.node.sign(TokenType::Access, &claims).await?;
        self.record_sign_in_of_program(machine, Some(client)).await?;
        Ok(json!({"access_token": token, "token_type": "Bearer", "expires_in": expires - issued}))
    }
}

pub(super) fn machine_standing(view: &View, client: &Client) -> Result<CurrentClaims> {
    let (claims, longest) = (view.machine_claims(client)?, view.now + token_lifetime(client));
    let core = claims.for_scopes(&[]);
    Ok(CurrentClaims {
        claims: core.clone(),
        core,
        valid_until: claims.valid_until.map_or(longest, |end| end.min(longest)),
    })
}
