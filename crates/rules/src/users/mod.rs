//! People, as administrators manage them.

mod checks;
mod credentials;
mod erasure;
mod read;
#[cfg(test)]
mod tests;
mod tokens;
mod write;

pub use read::PeopleFilter;
pub use write::NewPerson;
