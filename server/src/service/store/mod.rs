//! SurrealDB, the only place where anything lasts. Every query lives here, with bound values.

mod commit;
mod connection;
mod contents;
mod effects;
mod error;
mod history;
mod history_search;
mod inspection;
mod key_ring;
mod leases;
mod load;
mod migrate;
mod outbox;
mod policies;
mod receipts;
mod restoring;
mod rows;
mod second_factors;
mod sessions;
mod sign_ons;
mod sources;
mod throttle;

use std::path::Path;
use std::sync::Arc;

pub use commit::Committed;
use connection::{Connection, Embedded, Guest, Remote};
pub use connection::{DatabaseServer, Relay};
pub use contents::PortableRow;
pub use error::{StoreError, StoreResult};
pub use history::{HistoryEntry, RefusedOperation, Stamp};
pub use history_search::{Deletions, HistoryFilter};
pub use key_ring::{KeyRing, SigningKey};
pub use leases::Lease;
pub use load::State;
pub use migrate::DATA_FORMAT;
pub use outbox::{Button, Letter};
pub use receipts::Receipt;
use serde::de::DeserializeOwned;
pub use sessions::{Session, Token};
pub use sign_ons::SignOn;
pub use sources::{Findings, StoredRun};
use surrealdb::types::{Object, Value};
pub use throttle::Failures;

const CONFLICT_RETRIES: usize = 20;

/// An open database. Outside the services it can only be opened, handed on and closed.
#[derive(Clone)]
pub struct Store {
    connection: Connection,
}

impl Store {
    /// The write buffer's size is in bytes.
    pub async fn embedded(folder: &Path, write_buffer: usize) -> StoreResult<Self> {
        let store = Self { connection: Connection::Embedded(Arc::new(Embedded::on_disk(folder, write_buffer).await?)) };
        // Nobody else has it open, so whoever holds a lease has died.
        store.run("DEFINE TABLE IF NOT EXISTS lease; DELETE lease", []).await?;
        Ok(store)
    }

    pub async fn in_memory() -> StoreResult<Self> {
        Ok(Self { connection: Connection::Embedded(Arc::new(Embedded::in_memory().await?)) })
    }

    pub fn on_server(server: DatabaseServer) -> Self {
        Self { connection: Connection::Remote(Arc::new(Remote::new(server))) }
    }

    /// Lets other processes of the same user borrow this database, through a socket in the folder.
    pub fn lend(&self, folder: &Path) -> std::io::Result<Option<Relay>> {
        let is_embedded = matches!(self.connection, Connection::Embedded(_));
        is_embedded.then(|| Relay::open(folder, self.connection.clone())).transpose()
    }

    pub async fn borrowed(folder: &Path) -> Option<Self> {
        Some(Self { connection: Connection::Guest(Arc::new(Guest::enter(folder).await?)) })
    }

    /// Once its log could not be written, RocksDB takes no writes until it is opened again. Until then it also
    /// shows the commit that failed, which is not on the disk and so must not be believed.
    pub fn is_out_of_room(&self) -> bool {
        self.connection.is_out_of_room()
    }

    /// The database in words, and the format of its data.
    pub(in crate::service) async fn describe(&self) -> StoreResult<(String, usize)> {
        Ok((self.connection.describe().await?, DATA_FORMAT))
    }

    /// Every row of every table, whatever the schema has. Tests look here for what must not be stored.
    pub async fn dump(&self) -> StoreResult<serde_json::Value> {
        let mut dump = serde_json::Map::new();
        for table in self.tables().await? {
            let content = self.fetch("SELECT * FROM type::table($name)", [("name", rows::plain(&table))]).await?;
            dump.insert(table, content);
        }
        Ok(dump.into())
    }

    /// For the end of the process.
    pub async fn close(self) -> StoreResult<()> {
        if let Connection::Embedded(embedded) = self.connection { embedded.close().await } else { Ok(()) }
    }

    /// A store for reading in many steps, on which no later commit shows.
    pub(in crate::service) async fn snapshot(&self) -> StoreResult<Self> {
        Ok(Self { connection: Box::pin(self.connection.snapshot()).await? })
    }

    pub(in crate::service) async fn release(self) {
        self.connection.release().await;
    }

    async fn tables(&self) -> StoreResult<Vec<String>> {
        self.fetch("RETURN object::keys((INFO FOR DB).tables)", []).await
    }

    /// Runs statements once, and gives the value of each.
    async fn run_once(&self, statements: &str, values: Object) -> StoreResult<Vec<Value>> {
        // Boxed, since this large future would otherwise be a part of every one that waits for it.
        Box::pin(self.connection.run(statements, values)).await
    }

    /// Runs one statement or transaction, again if it conflicts with another.
    async fn run(&self, statements: &str, values: impl IntoIterator<Item = (&str, Value)>) -> StoreResult<Vec<Value>> {
        let values = rows::object(values);
        for _ in 0..CONFLICT_RETRIES {
            match self.run_once(statements, values.clone()).await {
                Err(StoreError::Conflict) => tokio::task::yield_now().await,
                outcome => return outcome,
            }
        }
        Err(StoreError::Conflict)
    }

    /// The value of a single statement.
    async fn fetch<T: DeserializeOwned>(
        &self,
        statement: &str,
        values: impl IntoIterator<Item = (&str, Value)>,
    ) -> StoreResult<T> {
        let value = self.run(statement, values).await?.pop().unwrap_or_default();
        Ok(serde_json::from_value(rows::to_json(value))?)
    }
}
