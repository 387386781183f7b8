//! Sources, which supply people.

mod checks;
mod read;
mod write;
