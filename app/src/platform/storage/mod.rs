//! What the app keeps in the browser's IndexedDB, and in which form.

mod drafts;
pub mod keys;
mod local_db;
pub mod response_cache;
mod saved_tabs;
mod user_store;

pub use drafts::{Draft, InvalidInput, TabDraft};
pub use local_db::LocalDb;
pub use saved_tabs::{OpenTab, SavedTabs};
pub use user_store::UserStore;
