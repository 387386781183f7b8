//! The three ways to the database, which all run the same statements.

mod embedded;
mod relay;
mod remote;

use std::sync::Arc;
use std::sync::atomic::Ordering;

pub use embedded::Embedded;
pub use relay::{Guest, Relay};
pub use remote::{DatabaseServer, Remote};
use surrealdb::engine::any::Any;
use surrealdb::engine::local::Db;
use surrealdb::method::{Query, Transaction};
use surrealdb::types::{Object, QueryError, Value};

use super::{StoreError, StoreResult};

const NAME: &str = "rolebook";

#[derive(Clone)]
pub enum Connection {
    Embedded(Arc<Embedded>),
    Remote(Arc<Remote>),
    /// Through the process that has the embedded database open.
    Guest(Arc<Guest>),
    EmbeddedSnapshot(Arc<Transaction<Db>>),
    RemoteSnapshot(Arc<Remote>, Arc<Transaction<Any>>),
}

impl Connection {
    /// Runs statements once, and gives the value of each.
    pub async fn run(&self, statements: &str, values: Object) -> StoreResult<Vec<Value>> {
        match self {
            Self::Embedded(embedded) => {
                let outcome = results(embedded.client.query(statements), values).await;
                if let Err(StoreError::DiskFull) = outcome {
                    embedded.is_out_of_room.store(true, Ordering::SeqCst);
                }
                outcome
            }
            Self::EmbeddedSnapshot(transaction) => results(transaction.query(statements), values).await,
            Self::Guest(guest) => guest.run(statements, values).await,
            Self::Remote(remote) => {
                let client = remote.client().await?;
                remote.watched(&client, results(client.query(statements), values)).await
            }
            Self::RemoteSnapshot(remote, transaction) => {
                remote.watched(&remote.client().await?, results(transaction.query(statements), values)).await
            }
        }
    }

    pub fn is_out_of_room(&self) -> bool {
        matches!(self, Self::Embedded(embedded) if embedded.is_out_of_room.load(Ordering::SeqCst))
    }

    /// A connection for reading, on which no later commit shows.
    pub async fn snapshot(&self) -> StoreResult<Self> {
        Ok(match self {
            Self::Embedded(embedded) => Self::EmbeddedSnapshot(Arc::new(embedded.client.clone().begin().await?)),
            Self::Guest(guest) => Self::Guest(Arc::new(guest.snapshot().await?)),
            Self::Remote(remote) => {
                let client = remote.client().await?;
                let begin = async { Ok(client.as_ref().clone().begin().await?) };
                Self::RemoteSnapshot(remote.clone(), Arc::new(remote.watched(&client, begin).await?))
            }
            Self::EmbeddedSnapshot(_) | Self::RemoteSnapshot(..) => self.clone(),
        })
    }

    /// Lets go of a snapshot that nobody else reads. One that is only dropped ends with its session.
    pub async fn release(self) {
        if let Self::EmbeddedSnapshot(shared) = self
            && let Some(transaction) = Arc::into_inner(shared)
        {
            transaction.cancel().await.ok();
        }
    }

    pub async fn describe(&self) -> StoreResult<String> {
        Ok(match self {
            Self::Embedded(embedded) => format!("SurrealDB {}, {}", embedded.client.version().await?, embedded.engine),
            Self::Remote(remote) => {
                let client = remote.client().await?;
                format!(
                    "SurrealDB {}, on a server",
                    remote.watched(&client, async { Ok(client.version().await?) }).await?
                )
            }
            Self::Guest(_) | Self::EmbeddedSnapshot(_) | Self::RemoteSnapshot(..) => "SurrealDB".to_owned(),
        })
    }
}

async fn results<C: surrealdb::Connection>(query: Query<'_, C>, values: Object) -> StoreResult<Vec<Value>> {
    let mut response = query.bind(values).await?;
    let count = response.num_statements();
    // A failed transaction marks all its statements; the cause is the one that says more than that, or else the commit's.
    let is_bystander = |error: &surrealdb::Error| {
        matches!(error.query_details(), Some(QueryError::NotExecuted | QueryError::Cancelled))
    };
    if let Some((_, error)) = response.take_errors().into_iter().min_by_key(|(position, error)| {
        (is_bystander(error), if is_bystander(error) { count - position } else { *position })
    }) {
        return Err(error.into());
    }
    (0..count).map(|position| Ok(response.take::<Value>(position)?)).collect()
}
