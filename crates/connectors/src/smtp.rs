//! The connection to a mail server, which signs in with a password or with an OAuth token (XOAUTH2).

use std::sync::Arc;
use std::time::Duration;

use lettre::address::AddressError;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::response::Category;
use lettre::transport::smtp::{self, AsyncSmtpTransportBuilder};
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use model::records::Secret;
use serde_json::Value;
use tokio::sync::Mutex;
use tokio::time::Instant;
use url::Url;

use crate::Failure;

/// A token is renewed this long before it expires.
const MARGIN: Duration = Duration::from_secs(120);

#[derive(Clone)]
pub struct Smtp {
    transport: AsyncSmtpTransportBuilder,
    oauth: Option<Oauth>,
    /// The latest token, and when to renew it.
    token: Arc<Mutex<Option<(Secret, Instant)>>>,
}

/// How to get a token with the client credentials grant, as Exchange Online requires.
#[derive(Clone)]
pub struct Oauth {
    /// The mailbox to sign in to.
    pub user: String,
    pub token_url: Url,
    pub client_id: String,
    pub client_secret: Secret,
    pub scope: String,
}

impl Smtp {
    pub fn new(url: &str, oauth: Option<Oauth>) -> Result<Self, Failure> {
        Ok(Self { transport: AsyncSmtpTransport::<Tokio1Executor>::from_url(url)?, oauth, token: Arc::default() })
    }

    pub(crate) async fn send(&self, message: Message) -> Result<(), Failure> {
        let mut transport = self.transport.clone();
        if let Some(oauth) = &self.oauth {
            let credentials = Credentials::new(oauth.user.clone(), self.token(oauth).await?.expose().to_owned());
            transport = transport.credentials(credentials).authentication(vec![Mechanism::Xoauth2]);
        }
        let outcome = transport.build::<Tokio1Executor>().send(message).await;
        if outcome.is_err() {
            // The token may have been revoked, so the next attempt gets a new one.
            *self.token.lock().await = None;
        }
        Ok(outcome.map(drop)?)
    }

    async fn token(&self, oauth: &Oauth) -> Result<Secret, Failure> {
        let mut latest = self.token.lock().await;
        match &*latest {
            Some((token, renewal)) if Instant::now() < *renewal => Ok(token.clone()),
            _ => Ok(latest.insert(oauth.new_token().await?).0.clone()),
        }
    }
}

impl Oauth {
    async fn new_token(&self) -> Result<(Secret, Instant), Failure> {
        let form = [
            ("grant_type", "client_credentials"),
            ("client_id", &self.client_id),
            ("client_secret", self.client_secret.expose()),
            ("scope", &self.scope),
        ];
        let response = crate::http_client()?.post(self.token_url.clone()).form(&form).send().await?;
        let (status, answer) =
            (response.status(), serde_json::from_slice(&response.bytes().await?).unwrap_or(Value::Null));
        let text = |name: &str| answer.get(name).and_then(Value::as_str);
        let Some(token) = text("access_token") else {
            let cause = text("error_description").or(text("error")).unwrap_or_default();
            return Err(format!("got no token for the mail server ({status}): {cause}").into());
        };
        let seconds = answer.get("expires_in").and_then(Value::as_u64).unwrap_or_default().min(u32::MAX.into());
        Ok((token.to_owned().into(), Instant::now() + Duration::from_secs(seconds).saturating_sub(MARGIN)))
    }
}

/// Whether trying this mail again is pointless: its address is unusable, or the server answered 550 to 559. Other
/// permanent replies concern our settings, and the mail waits until those are corrected. Among them are a failed
/// sign-in, and the extended codes 5.7.x for a sender who may not send.
pub fn is_rejection(failure: &Failure) -> bool {
    let is_about_the_mail = |error: &smtp::Error| {
        error.is_permanent()
            && !error.to_string().contains(" 5.7.")
            && error.status().is_some_and(|code| code.category == Category::MailSystem)
    };
    failure.is::<AddressError>() || failure.downcast_ref().is_some_and(is_about_the_mail)
}
