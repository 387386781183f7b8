//! A small directory on a database of its own, and personas that call it.

mod authenticator;
mod governance;
mod importing;
mod machine;
mod members;
mod persona;
mod scim_service;
mod sign_on;
mod world;

pub use authenticator::Authenticator;
pub use chrono::TimeDelta;
pub use governance::*;
pub use importing::*;
pub use machine::*;
pub use members::*;
pub use model::records::BuiltIn;
pub use model::records::BuiltIn::*;
pub use persona::*;
pub use scim_service::*;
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

/// The second value in the slow parts of `scripts/test`.
pub fn sized<T>(quick: T, full: T) -> T {
    if std::env::var_os("FULL_SIZE").is_some() { full } else { quick }
}

/// Serves on a free loopback port for the rest of the test, and returns the address.
pub async fn serve_on_loopback(router: axum::Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move { axum::serve(listener, router).await });
    url
}
