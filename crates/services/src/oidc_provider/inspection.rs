//! Userinfo, introspection (RFC 7662) and revocation (RFC 7009). Answers use current data, not the token's claims.

use std::sync::Arc;

use model::Result;
use model::records::Client;
use serde_json::{Value, json};
use store::SignOn;

use super::keys::TokenType;
use super::machines::machine_standing;
use super::tokens::{CurrentClaims, REFRESH_PREFIX, object};
use super::{ClientCredentials, OauthError, Parameters};
use crate::secrets::digest;
use crate::sign_in::RequestContext;

/// A token that we issued, whose sign-on has not ended.
struct Issued {
    client: Arc<Client>,
    holder: Holder,
    scope: String,
    /// Absent for a refresh token.
    issued_at: Option<i64>,
    /// In the past for a refresh token that has been used.
    expires_at: i64,
}

enum Holder {
    Person(Box<SignOn>),
    /// By its UUID, since the client may have got another machine.
    Machine(String),
}

impl RequestContext {
    pub async fn user_info(&self, access_token: &str) -> Result<Value, OauthError> {
        let invalid = || OauthError::new("invalid_token", "The access token is unknown or has ended.");
        let issued = self.as_access_token(access_token).await?.ok_or_else(invalid)?;
        Ok(self.claims_for_token(&issued).await?.ok_or_else(invalid)?.claims.into())
    }

    pub async fn introspect(&self, basic: Option<&ClientCredentials>, form: &Parameters) -> Result<Value, OauthError> {
        let client = self.calling_client(basic, form).await?;
        if !client.details.confidential {
            return Err(OauthError::new("invalid_client", "Introspection needs a client with a secret."));
        }
        let Some(issued) = self.own_token(&client, form.required("token")?).await? else {
            return Ok(json!({"active": false}));
        };
        let Some(CurrentClaims { mut core, valid_until, .. }) = self.claims_for_token(&issued).await? else {
            return Ok(json!({"active": false}));
        };
        let expires_at =
            if issued.issued_at.is_some() { issued.expires_at.min(valid_until.timestamp()) } else { issued.expires_at };
        core.extend(object(json!({
            "active": true, "iss": self.node.issuer(), "client_id": client.public_id, "scope": Some(&issued.scope).filter(|scope| !scope.is_empty()), "iat": issued.issued_at, "exp": expires_at,
            // Only access tokens have these two fields, so a resource server can tell them from refresh tokens.
            "token_type": issued.issued_at.map(|_| "Bearer"), "aud": issued.issued_at.map(|_| &client.public_id),
        })));
        Ok(core.into())
    }

    /// Revoking an access token or a refresh token ends the whole sign-on that it belongs to.
    pub async fn revoke(&self, basic: Option<&ClientCredentials>, form: &Parameters) -> Result<(), OauthError> {
        let client = self.calling_client(basic, form).await?;
        match self.own_token(&client, form.required("token")?).await?.map(|issued| issued.holder) {
            Some(Holder::Person(sign_on)) => Ok(self.node.end_sign_on(&sign_on.id).await?),
            Some(Holder::Machine(_)) => {
                Err(OauthError::new("unsupported_token_type", "A machine's token ends when the machine is disabled."))
            }
            None => Ok(()),
        }
    }

    async fn claims_for_token(&self, issued: &Issued) -> Result<Option<CurrentClaims>> {
        if self.node.now().timestamp() >= issued.expires_at {
            return Ok(None);
        }
        match &issued.holder {
            Holder::Person(sign_on) => {
                self.standing(sign_on, &issued.client, &issued.scope.split(' ').collect::<Vec<&str>>()).await
            }
            Holder::Machine(uuid) => {
                let standing = machine_standing(&self.anonymous().view().await?, &issued.client).ok();
                Ok(standing.filter(|it| it.core.get("sub").is_some_and(|subject| subject == uuid)))
            }
        }
    }

    /// Looks up an access or refresh token of this client. Another client's token is treated as unknown.
    async fn own_token(&self, client: &Arc<Client>, token: &str) -> Result<Option<Issued>> {
        if !token.starts_with(REFRESH_PREFIX) {
            return Ok(self.as_access_token(token).await?.filter(|issued| issued.client.id == client.id));
        }
        let Some(oauth_grant) = self.node.store.oauth_grant(&digest(token)).await? else { return Ok(None) };
        Ok(self.running_sign_on(&oauth_grant.sign_on, client).await?.map(|sign_on| Issued {
            client: client.clone(),
            scope: sign_on.scopes.join(" "),
            issued_at: None,
            expires_at: if oauth_grant.is_used { 0 } else { sign_on.valid_until.timestamp() },
            holder: Holder::Person(sign_on.into()),
        }))
    }

    async fn as_access_token(&self, token: &str) -> Result<Option<Issued>> {
        let claims = self.node.verified(TokenType::Access, token).await?.unwrap_or_default();
        let text = |name: &str| claims.get(name).and_then(Value::as_str).unwrap_or_default();
        let number = |name: &str| claims.get(name).and_then(Value::as_i64);
        let Some(client) = self.node.directory().await?.client(text("client_id")) else { return Ok(None) };
        let holder = match text("sign_on") {
            "" => Some(Holder::Machine(text("sub").to_owned())),
            id => self.running_sign_on(id, &client).await?.map(|sign_on| Holder::Person(sign_on.into())),
        };
        Ok(holder.map(|holder| Issued {
            client,
            holder,
            scope: text("scope").to_owned(),
            issued_at: number("iat"),
            expires_at: number("exp").unwrap_or(0),
        }))
    }
}
