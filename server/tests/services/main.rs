//! The services, called over HTTP on a real SurrealDB. One binary, since each links the database.
#![cfg(test)]

mod bulk;
mod business_roles;
mod catalogues;
mod classes;
mod commands;
mod definitions;
mod granting;
mod guards;
mod history;
mod idempotency;
mod import;
mod import_safety;
mod in_force;
mod languages;
mod later_effects;
mod managing;
mod organizations;
mod oversight;
mod people;
mod rule_limits;
mod segregation;
mod sessions;
mod support;
mod write_path;
