//! The services, called over HTTP on a real SurrealDB. One binary, since each links the database.
#![cfg(test)]

mod bulk;
mod business_roles;
mod catalogues;
mod classes;
mod commands;
mod definitions;
mod erasure;
mod granting;
mod guards;
mod history;
mod idempotency;
mod import;
mod import_safety;
mod in_force;
mod languages;
mod later_effects;
mod links;
mod mail;
mod managing;
mod organizations;
mod oversight;
mod people;
mod profile;
mod rule_limits;
mod second_factor;
mod segregation;
mod sessions;
mod shop;
mod support;
mod write_path;
