//! The directory's types and rules, free of I/O and clocks so that the browser can run them too.
//!
//! Read through a [`View`], which applies an actor's scope. Write through a [`Proposal`], which
//! ends in the [`Permit`] that the store demands.

pub mod access;
pub mod check;
pub mod directory;
pub mod governance;
pub mod history;
pub mod integrity;
pub mod json;
pub mod locale;
pub mod mail;
pub mod merge;
pub mod model;
pub mod paging;
pub mod problem;
pub mod propose;
pub mod query;
pub mod refusal;
pub mod search;
pub mod text;
mod unicode;

pub use access::{Permission, Principal, View};
pub use check::Check;
pub use directory::Directory;
pub use problem::Problem;
pub use propose::{Permit, Proposal};
pub use refusal::{Decision, Refusal, RefusalKind};
pub use text::Language;
