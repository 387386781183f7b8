//! People, as administrators manage them.

mod checks;
mod credentials;
mod erasure;
pub(crate) mod fields;
mod merging;
mod purging;
mod read;
mod source_links;
#[cfg(test)]
mod tests;
mod tokens;
mod write;

pub use purging::Purged;
pub use read::PeopleFilter;
pub use write::NewPerson;
