//! Tenants.

mod read;
mod write;
