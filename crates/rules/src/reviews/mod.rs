//! Access reviews. The items are not in the directory, so the methods here take the sheets that the store has read.

mod checks;
mod deciding;
mod ending;
mod hints;
mod reviewers;
mod starting;
mod taking;
#[cfg(test)]
mod tests;

pub use hints::Circumstances;
pub use starting::UnknownAccess;
pub use taking::Taking;
