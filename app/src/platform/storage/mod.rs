//! What the app keeps in the browser's IndexedDB, and in which form.

mod drafts;
pub mod keys;
mod local_db;
pub mod response_cache;
mod saved_tabs;
mod user_store;

pub use drafts::{Draft, TabDraft, Unreadable};
pub use local_db::Vault;
pub use saved_tabs::{Desk, OpenTab};
pub use user_store::Shelf;
