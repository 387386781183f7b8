//! Granting, changing and withdrawing roles.

mod checks;
pub(crate) mod parameters;
#[cfg(test)]
mod tests;
mod validity;
mod write;
