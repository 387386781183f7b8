//! A small directory on a database of its own, and personas that call it.

mod governance;
mod importing;
mod machine;
mod members;
mod persona;
mod sign_on;
mod world;

pub use chrono::TimeDelta;
pub use governance::*;
pub use importing::*;
pub use machine::*;
pub use members::*;
pub use model::records::BuiltIn;
pub use model::records::BuiltIn::*;
pub use persona::*;
pub use serde_json::{Value, json};
pub use sign_on::*;
pub use world::*;

/// One field of each item of a page or a list.
pub fn each(list: &Value, pointer: &str) -> Vec<Value> {
    let items = list.get("items").unwrap_or(list).as_array().unwrap();
    items.iter().map(|item| item.pointer(pointer).cloned().unwrap_or_default()).collect()
}

/// `base`, with its fields overwritten by those of `changes`.
pub fn merged(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}
