//! Rolebook's services, one folder for each area. They call the rules to decide, and only they use the store.

mod account;
mod applications;
mod assignments;
mod browser;
mod bulk;
mod business_roles;
mod catalogues;
mod clients;
mod decisions;
mod definitions;
mod demo;
mod events;
mod exceptions;
mod export;
mod help_desk;
mod history;
mod home;
mod imports;
mod jobs;
mod ldap;
mod mail;
mod oidc_login;
mod oidc_provider;
mod organizations;
mod pickers;
mod policies;
mod present;
mod profile;
mod queries;
mod reports;
mod requests;
mod reviews;
mod roles;
mod runtime;
mod scim;
mod secrets;
mod security;
mod setup;
mod shop;
mod sign_in;
mod sources;
mod status;
mod targets;
mod tenants;
mod undo;
mod upcoming;
mod users;
mod verify;
mod webhooks;

pub use connectors::mail::{Mailbox, Oauth, Smtp};
pub use connectors::oidc::Provider;
pub use demo::DemoSignIn;
pub use export::Dataset;
pub use imports::{DryRun, Import, ImportReport, common_reasons};
pub use ldap::{LdapSession, SearchBatch};
pub use oidc_login::LoginAttempt;
pub use oidc_provider::{Authorization, ClientCredentials, Logout, OauthError, Parameters, paths};
pub use reports::ReportStream;
pub use rules::directory::is_time_zone;
pub use runtime::{
    BackupSchedule, Database, Idempotency, LdapOptions, LoginProvider, Node, NodeOptions, ProofSchedule, Service,
    SignInLimits,
};
pub use scim::Scim;
pub use secrets::{new_token, random_password};
pub use sign_in::{Credential, RequestContext, SecondStep, SessionChange, SignInProgress};
pub use status::DirectoryMetrics;
pub use store::{
    BackupError, CheckedBackup, ConnectionError, DATA_FORMAT, DatabaseServer, Decryption, Encryption, Relay,
    StoreError, Summary, is_backup,
};
pub use verify::{SignedProof, Verdict};
