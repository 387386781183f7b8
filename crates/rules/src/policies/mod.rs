//! The owners, the risk and the stages of approval of roles, business roles and applications.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{EffectivePolicy, Governed};
