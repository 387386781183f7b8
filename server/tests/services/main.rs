//! The services, called over HTTP on a real SurrealDB. One binary, since each links the database.
#![cfg(test)]

mod classes;
mod commands;
mod definitions;
mod granting;
mod guards;
mod import;
mod in_force;
mod managing;
mod organizations;
mod people;
mod sessions;
mod support;
mod write_path;
