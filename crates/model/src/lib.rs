//! Records, their validation, the query language, and errors with their texts.
//!
//! This crate compiles to WebAssembly, so forms run the same checks as the server.

pub mod accounts;
pub mod bulk;
pub mod check;
pub mod definitions;
pub mod distinguished_name;
pub mod events;
pub mod history;
pub mod json;
pub mod locale;
pub mod mail;
pub mod mentions;
pub mod merge;
pub mod overview;
pub mod paging;
mod principal;
pub mod problem;
pub mod query;
pub mod realm_records;
pub mod records;
pub mod refusal;
pub mod review_items;
pub mod search;
pub mod source_records;
pub mod template;
#[cfg(test)]
mod testing;
pub mod text;
mod unicode;

pub use check::Check;
pub use principal::{Permission, Principal};
pub use problem::Problem;
pub use refusal::{Refusal, RefusalKind, Result};
pub use text::Language;

/// Like `collect`, which for a `BTreeMap` or a `BTreeSet` adds 3 kB of sorting to the web app at each use.
pub fn gathered<Collection: Default + Extend<Item>, Item>(items: impl IntoIterator<Item = Item>) -> Collection {
    let mut collection = Collection::default();
    collection.extend(items);
    collection
}
