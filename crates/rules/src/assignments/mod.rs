//! Granting, changing and withdrawing roles.

mod checks;
pub(crate) mod parameters;
mod validity;
mod write;
