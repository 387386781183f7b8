//! Sources, which supply people.

mod checks;
mod ownership;
mod passwords;
mod read;
mod write;
