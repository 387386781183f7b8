//! The three ways to reach SurrealDB, which all run the same statements: embedded, through a relay, and on a server.
//!
//! This is a separate crate because checking SurrealDB's futures takes the compiler about a minute. It depends on
//! neither the model nor the rules, so changing those does not repeat that work.

mod embedded;
mod error;
mod read_cache;
mod relay;
mod remote;

use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
pub use embedded::Embedded;
pub use error::{ConnectionError, ConnectionResult};
pub use relay::{Relay, RelayClient};
pub use remote::{Remote, ServerAddress};
use surrealdb::method::Query;
use surrealdb::types::{Object, QueryError, Value};

const NAME: &str = "rolebook";

/// How this process reaches the database.
#[derive(PartialEq)]
pub enum Ownership<'a> {
    /// Embedded in this process. Holds the database's folder, or `None` if it is in memory.
    Own(Option<&'a Path>),
    /// Through a relay, from the process that has the embedded database open.
    Borrowed,
    Shared,
}

/// A connection to the database. Always use it as a trait object. Otherwise the compiler checks all of SurrealDB's
/// types for `Send` in each future that holds a store, which takes minutes.
#[async_trait]
pub trait Connection: Send + Sync {
    /// Runs the statements without retrying, and returns the result of each.
    async fn run(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>>;

    /// Runs a read whose result only another statement can change, so that it may be cached.
    /// The key must be unique to it.
    async fn cached_read(&self, _key: &str, read: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        self.run(read, values).await
    }

    /// A read-only connection that does not see later commits.
    async fn snapshot(self: Arc<Self>) -> ConnectionResult<Arc<dyn Connection>>;

    /// Ends a snapshot if this is its last handle, or closes the database when the process exits.
    async fn close(self: Arc<Self>) -> ConnectionResult<()> {
        Ok(())
    }

    fn ownership(&self) -> Ownership<'_> {
        Ownership::Shared
    }

    fn is_disk_full(&self) -> bool {
        false
    }

    async fn describe(&self) -> ConnectionResult<String> {
        Ok("SurrealDB".to_owned())
    }
}

async fn results<C: surrealdb::Connection>(query: Query<'_, C>, values: Object) -> ConnectionResult<Vec<Value>> {
    let mut response = query.bind(values).await?;
    let count = response.num_statements();
    // When a transaction fails, all its statements report an error.
    // Return the first specific one, or else the commit's.
    let rank = |(position, error): &(usize, surrealdb::Error)| match error.query_details() {
        Some(QueryError::NotExecuted | QueryError::Cancelled) => usize::MAX - position,
        _ => *position,
    };
    if let Some((_, error)) = response.take_errors().into_iter().min_by_key(rank) {
        return Err(error.into());
    }
    (0..count).map(|position| Ok(response.take::<Value>(position)?)).collect()
}
