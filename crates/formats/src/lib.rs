//! Bytes to rows and back: CSV, XLSX, LDIF, TOML, SCIM documents, LDAP messages and the history's chain.
//! This crate knows no database.

pub mod authenticator_key;
pub mod definitions;
pub mod history_chain;
pub mod import;
pub mod ldap;
pub mod scim;
pub mod spreadsheet;
pub mod stored_hash;
