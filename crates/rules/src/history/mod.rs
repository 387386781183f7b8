//! Who may read which part of the history.

mod read;

pub use read::AuditScope;
