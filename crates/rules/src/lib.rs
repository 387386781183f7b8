//! The directory in memory, and every decision on it. This crate does no I/O and has no clock.
//!
//! Read through a [`View`], which applies an actor's scope. Write through a [`Transaction`], which
//! ends in the [`ChangeSet`] that the store demands. Each area's folder adds its methods to those two.

pub mod access;
pub mod directory;
pub mod governance;
pub mod integrity;
#[cfg(test)]
mod testing;
pub mod transaction;

pub mod account;
mod applications;
mod assignments;
pub mod browser;
mod bulk;
pub mod business_roles;
mod catalogues;
pub mod clients;
mod definitions;
mod deputies;
pub mod events;
mod exceptions;
pub mod explanations;
pub mod history;
pub mod imports;
pub mod jobs;
pub mod lifecycle;
pub mod organizations;
pub mod policies;
pub mod profile;
mod queries;
mod reports;
pub mod requests;
pub mod reviews;
pub mod roles;
mod security;
mod setup;
pub mod shop;
mod sources;
pub mod status;
pub mod targets;
mod tenants;
pub mod undo;
pub mod users;
mod webhooks;

pub use access::View;
pub use directory::Directory;
pub use transaction::{ChangeSet, Transaction};
