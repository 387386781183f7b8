//! Who may read which part of the history.

mod read;
mod rewind;
mod scope;
#[cfg(test)]
mod tests;

pub use rewind::Rewind;
pub use scope::{AuditLimit, AuditScope, AuditedPeople, AuditedRole, WholeHistory};
