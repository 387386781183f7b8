//! Business roles: sets of roles that are granted manually or by a filter.

mod checks;
mod read;
#[cfg(test)]
mod tests;
mod typed_values;
mod write;

pub use read::{Blocked, Impact};
pub(crate) use write::refusal_for_role;
