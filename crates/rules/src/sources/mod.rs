//! Sources, which supply people.

mod checks;
mod ownership;
mod read;
mod write;
