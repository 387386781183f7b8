//! Clients for other systems. This crate knows no database.

pub mod mail;
pub mod oidc;

pub type Failure = Box<dyn std::error::Error + Send + Sync>;
