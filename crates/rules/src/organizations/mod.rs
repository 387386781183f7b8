//! The organization tree.

mod read;
mod write;
