//! Bytes to rows and back: CSV, XLSX, LDIF, TOML, SCIM documents and LDAP messages. This crate knows no database.

pub mod authenticator_key;
pub mod definitions;
pub mod import;
pub mod ldap;
pub mod scim;
pub mod spreadsheet;
pub mod stored_hash;
