//! Roles.

mod read;
mod write;

pub use read::RoleFilter;
