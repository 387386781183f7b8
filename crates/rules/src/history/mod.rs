//! Who may read which part of the history.

mod read;
mod scope;
#[cfg(test)]
mod tests;

pub use scope::{AuditLimit, AuditScope, AuditedRole, WholeHistory};
