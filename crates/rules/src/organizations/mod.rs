//! The organization tree.

mod administrators;
mod checks;
mod moving;
mod partners;
mod preview;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use administrators::Appointment;
pub use preview::{Reorganization, ScopeShift};
