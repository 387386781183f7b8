//! The Rolebook server. This library exists for the binary and its tests; it is no public interface.

pub mod cli;
pub mod http;
pub mod import;
mod private_folder;
pub mod scim;
pub mod service;
mod stored_hash;
