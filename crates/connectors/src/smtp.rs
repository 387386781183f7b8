//! The connection to a mail server, which signs in with a password or with an OAuth token (XOAUTH2).

use std::sync::Arc;

use lettre::address::AddressError;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::response::Category;
use lettre::transport::smtp::{self, AsyncSmtpTransportBuilder};
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use model::records::Secret;
use tokio::sync::Mutex;
use url::Url;

use crate::Failure;
use crate::oauth::{self, Token};

#[derive(Clone)]
pub struct Smtp {
    transport: AsyncSmtpTransportBuilder,
    oauth: Option<Oauth>,
    token: Arc<Mutex<Option<Token>>>,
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
            Some(token) if token.is_fresh() => Ok(token.value.clone()),
            _ => Ok(latest.insert(oauth.new_token().await?).value.clone()),
        }
    }
}

impl Oauth {
    async fn new_token(&self) -> Result<Token, Failure> {
        let form = oauth::form(&self.client_id, &self.client_secret, &self.scope);
        let response = crate::http_client()?.post(self.token_url.clone()).form(&form).send().await?;
        let token = Token::read(response.status(), &response.bytes().await?);
        Ok(token.map_err(|words| format!("got no token for the mail server {words}"))?)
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
