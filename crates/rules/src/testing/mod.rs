//! What the tests of all areas share.
//!
//! A test of one rule starts with `use crate::testing::*`, builds a [`World`] and acts in it as a [`Persona`].
//! Property tests run random [`operations`] on a [`sandbox`].

mod decisions;
mod furnished;
mod objects;
pub mod operations;
mod outcome;
mod persona;
pub mod sandbox;
mod world;

pub use chrono::TimeDelta;
pub use furnished::source_record;
pub use model::RefusalKind::{Conflict, Forbidden, Invalid, NotFound, Unauthenticated};
pub use model::records::BuiltIn::*;
pub use model::records::*;
pub use model::search::Terms;
pub use model::{Principal, Result};
pub use outcome::Outcome;
pub use persona::Persona;
pub use serde_json::{Value, json};
pub use world::*;

pub use crate::users::PeopleFilter;

/// `base`, with the fields of `changes`.
pub fn merged(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

/// The details of a business role whose roles take no parameters.
pub fn business_role_details(name: &str, filter: &str, roles: &[RoleId]) -> Value {
    json!({"name": name, "filter": filter, "roles": roles.iter().map(|role| json!({"role": role})).collect::<Vec<_>>()})
}

/// Tests write details as JSON, so that they name only the fields that matter to them.
pub fn parsed<T: serde::de::DeserializeOwned>(details: Value) -> T {
    serde_json::from_value(details).unwrap()
}

fn changed<T: serde::Serialize + serde::de::DeserializeOwned>(details: &T, changes: Value) -> T {
    parsed(merged(json!(details), changes))
}
