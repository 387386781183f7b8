//! Bytes to rows and back: CSV, XLSX, LDIF, TOML and SCIM documents. This crate knows no database.

pub mod authenticator_key;
pub mod definitions;
pub mod import;
pub mod scim;
pub mod spreadsheet;
pub mod stored_hash;
