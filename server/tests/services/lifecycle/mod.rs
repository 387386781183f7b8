//! Joining, moving and leaving.

mod dates;
mod managers;
mod reorganizing;
mod undo;
