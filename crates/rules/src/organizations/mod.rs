//! The organization tree.

mod checks;
mod read;
mod write;
