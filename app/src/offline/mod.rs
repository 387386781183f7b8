//! What outlasts a lost connection, a reload or a crash: answers, drafts, tabs, and the queue of writes.

pub mod answers;
mod delivery;
mod entry;
pub mod locks;
mod outbox;
pub mod transport;
mod vault;

pub use entry::{Entry, Purpose, State, Write};
pub use outbox::{Outbox, QUEUE};
pub use vault::{Shelf, Vault};
