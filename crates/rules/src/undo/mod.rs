//! Undoing what the history has recorded. It is a new change by whoever undoes it, so every rule applies.

mod assignments;
mod checks;
mod definitions;
mod net_change;
mod people;
#[cfg(test)]
mod tests;
mod write;

pub use checks::{Undoer, is_undoable};
pub use net_change::Commit;
pub use write::LeftAlone;
