//! SurrealDB, the only place where anything lasts. Every query lives here, with bound values.

mod backup;
mod commit;

mod contents;
mod effects;
mod error;
mod history;
mod history_counters;
mod history_search;
mod idempotency;
mod inspection;
mod jobs;
mod key_ring;
mod leases;
mod links;
mod load;
mod mail;
mod migrate;
mod policies;
mod records;
mod restoring;
mod rows;
mod second_factors;
mod sessions;
mod sign_ons;
mod sources;
mod start_up_cache;
mod throttle;

use std::path::Path;
use std::sync::Arc;

pub use backup::{BackupError, CheckedBackup, Summary, is_backup};
pub use commit::Committed;
use connection::{Connection, ConnectionResult, Embedded, Ownership, RelayClient, Remote, ServerAddress};
pub use connection::{ConnectionError, Relay};
use contents::PortableRow;
pub use error::{StoreError, StoreResult};
pub use history::{AuditContext, HistoryEntry, RefusedOperation};
pub use history_counters::HistoryCounters;
pub use history_search::{Deletions, HistoryFilter};
pub use idempotency::IdempotencyRecord;
pub use jobs::{Claim, Job, JobKind, JobOutcome, NextJobs};
pub use leases::{LEASE_RENEWAL, Lease};
pub use load::State;
pub use mail::{Button, QueuedMail};
pub use migrate::DATA_FORMAT;
use model::records::{Instant, Secret};
use serde::de::DeserializeOwned;
pub use sessions::{Session, Token};
pub use sign_ons::SignOn;
pub use sources::{Findings, StoredRun};
use surrealdb::types::{Object, Value};
pub use throttle::Failures;

const CONFLICT_RETRIES: usize = 20;

pub type Clock = Arc<dyn Fn() -> Instant + Send + Sync>;

#[derive(Clone)]
pub struct DatabaseServer {
    /// `ws://HOST:PORT` or `wss://HOST:PORT`.
    pub address: String,
    pub namespace: Option<String>,
    pub database: Option<String>,
    /// A root user, or one of the database.
    pub user: Option<(String, Secret)>,
}

/// An open database.
#[derive(Clone)]
pub struct Store {
    connection: Arc<dyn Connection>,
}

impl Store {
    /// The write buffer's size is in bytes.
    pub async fn embedded(folder: &Path, write_buffer: usize) -> StoreResult<Self> {
        let store = Self { connection: Arc::new(Embedded::on_disk(folder, write_buffer).await?) };
        // Nobody else has it open, so whoever holds a lease has died.
        store.run("DEFINE TABLE IF NOT EXISTS lease; DELETE lease", []).await?;
        store.release_all_jobs().await?;
        Ok(store)
    }

    pub async fn in_memory() -> StoreResult<Self> {
        Ok(Self { connection: Arc::new(Embedded::in_memory().await?) })
    }

    #[cfg(test)]
    async fn prepared() -> Self {
        let store = Self::in_memory().await.unwrap();
        store.prepare().await.unwrap();
        store
    }

    pub fn on_server(DatabaseServer { address, namespace, database, user }: DatabaseServer) -> Self {
        let user = user.map(|(name, password)| (name, password.expose().to_owned()));
        Self { connection: Arc::new(Remote::new(ServerAddress { address, namespace, database, user })) }
    }

    /// Lets other processes of the same user borrow this database, through a socket in the folder.
    pub fn lend(&self, folder: &Path) -> std::io::Result<Option<Relay>> {
        self.is_own().then(|| Relay::open(folder, self.connection.clone())).transpose()
    }

    pub fn is_own(&self) -> bool {
        matches!(self.connection.ownership(), Ownership::Own(_))
    }

    pub async fn borrowed(folder: &Path) -> Option<Self> {
        Some(Self { connection: Arc::new(RelayClient::enter(folder).await?) })
    }

    /// Once its log could not be written, RocksDB takes no writes until it is opened again. Until then it also
    /// shows the commit that failed, which is not on the disk and so must not be believed.
    pub fn is_out_of_room(&self) -> bool {
        self.connection.is_out_of_room()
    }

    /// The database in words, and the format of its data.
    pub async fn describe(&self) -> StoreResult<(String, usize)> {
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
        Ok(self.connection.close().await?)
    }

    /// Lends a store for reading in many steps, on which no later commit shows.
    pub async fn in_snapshot<T, E: From<StoreError>, Work: Future<Output = Result<T, E>>>(
        &self,
        work: impl FnOnce(Self) -> Work,
    ) -> Result<T, E> {
        let connection = self.connection.clone().snapshot().await.map_err(StoreError::from)?;
        let outcome = work(Self { connection: connection.clone() }).await;
        connection.close().await.ok();
        outcome
    }

    async fn tables(&self) -> StoreResult<Vec<String>> {
        self.fetch("RETURN object::keys((INFO FOR DB).tables)", []).await
    }

    /// Runs statements once, and gives the value of each.
    async fn run_once(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        self.connection.run(statements, values).await
    }

    /// Runs one statement or transaction, again if it conflicts with another.
    async fn run(&self, statements: &str, values: impl IntoIterator<Item = (&str, Value)>) -> StoreResult<Vec<Value>> {
        let values = rows::object(values);
        for _ in 0..CONFLICT_RETRIES {
            match self.run_once(statements, values.clone()).await {
                Err(ConnectionError::Conflict) => tokio::task::yield_now().await,
                outcome => return Ok(outcome?),
            }
        }
        Err(ConnectionError::Conflict.into())
    }

    /// The value of a single statement.
    async fn fetch<T: DeserializeOwned>(
        &self,
        statement: &str,
        values: impl IntoIterator<Item = (&str, Value)>,
    ) -> StoreResult<T> {
        last_value(self.run(statement, values).await?)
    }

    /// The row with this key, for the reads that every request makes.
    async fn cached_row<T: DeserializeOwned>(&self, table: &str, key: &str) -> StoreResult<Option<T>> {
        let values = rows::object([("row", rows::link(table, key))]);
        last_value(self.connection.cached_read(&format!("{table}:{key}"), "SELECT * FROM ONLY $row", values).await?)
    }
}

fn last_value<T: DeserializeOwned>(mut results: Vec<Value>) -> StoreResult<T> {
    Ok(serde_json::from_value(rows::to_json(results.pop().unwrap_or_default()))?)
}
