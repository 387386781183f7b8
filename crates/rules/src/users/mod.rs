//! People, as administrators manage them.

mod checks;
mod credentials;
mod erasure;
pub(crate) mod fields;
mod read;
#[cfg(test)]
mod tests;
mod tokens;
mod write;

pub use read::PeopleFilter;
pub use write::NewPerson;
