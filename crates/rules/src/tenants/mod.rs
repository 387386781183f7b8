//! Tenants.

mod checks;
mod read;
mod write;
