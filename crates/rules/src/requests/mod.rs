//! Requests for roles: who decides which stage, and what a decision does.

mod checks;
mod mail;
mod read;
#[cfg(test)]
mod stage_tests;
mod stages;
#[cfg(test)]
mod tests;
mod waiting;
mod write;

pub use stages::Case;
