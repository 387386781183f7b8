//! What a source does to its people, units and groups, by a file or by SCIM.

mod checks;
mod groups;
mod people;
mod read;
mod units;

pub use people::ImportOutcome;
