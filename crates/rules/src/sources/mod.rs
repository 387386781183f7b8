//! Sources, which supply people.

mod read;
mod write;
