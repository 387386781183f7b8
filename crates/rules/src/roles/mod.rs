//! Roles.

mod checks;
mod read;
mod write;

pub use read::RoleFilter;
