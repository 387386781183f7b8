//! The three ways to reach SurrealDB, which all run the same statements: embedded, through a relay, and on a server.
//!
//! This is a crate of its own because checking SurrealDB's futures takes the compiler about a minute. It depends on no
//! record and no rule, so a change to those does not repeat that work.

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

/// Whose database it is.
#[derive(PartialEq)]
pub enum Ownership<'a> {
    /// With its folder, unless it is in memory.
    Own(Option<&'a Path>),
    /// From the process that has the embedded database open.
    Borrowed,
    Shared,
}

/// Always held as a trait object. Otherwise the compiler goes through all of SurrealDB's types for each future that
/// holds a store, to see that it is `Send`, which takes minutes.
#[async_trait]
pub trait Connection: Send + Sync {
    /// Runs statements once, and gives the value of each.
    async fn run(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>>;

    /// For a read whose answer nothing but another statement can change. The question tells it from all other reads.
    async fn cached_read(&self, _key: &str, read: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        self.run(read, values).await
    }

    /// A connection for reading, on which no later commit shows.
    async fn snapshot(self: Arc<Self>) -> ConnectionResult<Arc<dyn Connection>>;

    /// Ends a snapshot that nobody else reads, or closes the database at the end of the process.
    async fn close(self: Arc<Self>) -> ConnectionResult<()> {
        Ok(())
    }

    fn ownership(&self) -> Ownership<'_> {
        Ownership::Shared
    }

    fn is_out_of_room(&self) -> bool {
        false
    }

    async fn describe(&self) -> ConnectionResult<String> {
        Ok("SurrealDB".to_owned())
    }
}

async fn results<C: surrealdb::Connection>(query: Query<'_, C>, values: Object) -> ConnectionResult<Vec<Value>> {
    let mut response = query.bind(values).await?;
    let count = response.num_statements();
    // A failed transaction marks all its statements; the cause is the one that says more than that, or else the commit's.
    let rank = |(position, error): &(usize, surrealdb::Error)| match error.query_details() {
        Some(QueryError::NotExecuted | QueryError::Cancelled) => usize::MAX - position,
        _ => *position,
    };
    if let Some((_, error)) = response.take_errors().into_iter().min_by_key(rank) {
        return Err(error.into());
    }
    (0..count).map(|position| Ok(response.take::<Value>(position)?)).collect()
}
