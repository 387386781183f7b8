//! Bulk actions.

mod write;
