//! Working without a connection: the queue of writes, cached reads, and restoring a window after a reload.

mod delivery;
mod entry;
mod outbox;
mod reader;
mod restore;

pub use entry::{Entry, Purpose, State, Write};
pub use outbox::Outbox;
pub use reader::Reader;
pub use restore::{Restored, all_tabs, prune_answers, restore, unsaved_work};
