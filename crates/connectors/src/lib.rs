//! Clients for other systems. This crate knows no database.

pub mod back_channel;
pub mod directory_source;
mod ldap;
pub mod mail;
mod network;
mod oauth;
pub mod oidc;
mod smtp;
pub mod targets;
pub mod webhooks;

pub type Failure = Box<dyn std::error::Error + Send + Sync>;

const HTTP_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(10);

/// It follows no redirects, which could send our requests and our client secret to any address.
fn http_client() -> reqwest::Result<reqwest::Client> {
    reqwest::Client::builder().redirect(reqwest::redirect::Policy::none()).timeout(HTTP_TIMEOUT).build()
}
