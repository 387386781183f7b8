//! The settings of a node.

use std::path::PathBuf;

use chrono::TimeDelta;
use connectors::mail::{Mailbox, Smtp};
use connectors::oidc::Provider;
use ipnet::IpNet;
use model::records::Configuration;
use rules::account::FirstSignIn;
use store::{Clock, Encryption};
use tokio::runtime::Handle;
use url::Url;

#[derive(Clone)]
pub struct NodeOptions {
    pub configuration: Configuration,
    pub clock: Clock,
    pub session_idle: TimeDelta,
    pub session_lifetime: TimeDelta,
    pub mail_folder: PathBuf,
    pub mail_sender: Mailbox,
    /// The only folder from which sources may fetch files.
    pub import_folder: Option<PathBuf>,
    /// If `None`, mail is written to `mail_folder`.
    pub smtp: Option<Smtp>,
    /// The base URL of links in mail, and the issuer of tokens. It is never taken from a request.
    pub public_url: Url,
    pub policy: Option<String>,
    /// The provider through which people can sign in.
    pub login_provider: Option<LoginProvider>,
    pub password_sign_in: bool,
    pub limits: SignInLimits,
    /// Present while the LDAP service listens.
    pub ldap: Option<LdapOptions>,
    pub backups: Option<BackupSchedule>,
    pub proofs: Option<ProofSchedule>,
    /// The runtime for slow work, so that searches never wait behind it.
    pub background: Option<Handle>,
}

#[derive(Clone)]
pub struct BackupSchedule {
    pub folder: PathBuf,
    pub interval: TimeDelta,
    /// How many of the newest files stay.
    pub kept: usize,
    pub encryption: Encryption,
}

/// Who is mailed a proof of the history, and how often.
#[derive(Clone)]
pub struct ProofSchedule {
    pub recipients: Vec<String>,
    pub interval: TimeDelta,
}

#[derive(Clone)]
pub struct LdapOptions {
    /// Where applications reach the service.
    pub url: String,
    /// The distinguished name below which all entries are.
    pub base: String,
}

/// The OpenID Connect provider through which people can sign in.
#[derive(Clone)]
pub struct LoginProvider {
    /// The name shown on the sign-in button.
    pub name: String,
    pub provider: Provider,
    pub first_sign_in: FirstSignIn,
}

#[derive(Clone)]
pub struct SignInLimits {
    /// Failed sign-ins within a quarter of an hour.
    pub failures_per_account: u32,
    pub failures_per_address: u32,
    /// Registrations and password links within an hour.
    pub mails_per_address: u32,
    /// Addresses that many people share, such as an office's. No limit per address applies to them.
    pub trusted_networks: Vec<IpNet>,
}

impl Default for SignInLimits {
    fn default() -> Self {
        Self { failures_per_account: 10, failures_per_address: 50, mails_per_address: 30, trusted_networks: Vec::new() }
    }
}
