//! Working without a connection: the queue of writes, cached reads, and restoring a window after a reload.

mod delivery;
mod entry;
#[cfg(test)]
mod fixtures;
mod outbox;
pub mod queue;
mod reader;
mod restore;

pub use entry::{EntryState, QueueEntry, QueuedWrite, WriteKind};
pub use outbox::Outbox;
pub use reader::{Caching, Reader};
pub use restore::{RestoredWorkspace, all_tab_ids, prune_response_cache, restore, unsaved_work};
