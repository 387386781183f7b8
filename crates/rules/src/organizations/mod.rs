//! The organization tree.

mod checks;
mod moving;
mod preview;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use preview::{Reorganization, ScopeShift};
