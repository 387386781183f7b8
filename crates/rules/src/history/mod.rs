//! Who may read which part of the history.

mod read;
mod scope;

pub use scope::{AuditLimit, AuditScope, AuditedRole, WholeHistory};
