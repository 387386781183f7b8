//! Persistent storage in SurrealDB. Every query is in this crate, and passes its values as bound parameters.

mod accounts;
mod application_passwords;
mod backup;
mod commit;
mod connections;
mod contents;
mod effects;
mod erasure;
mod error;
mod feed;
mod history;
mod history_chain;
mod history_counters;
mod history_index;
mod history_search;
mod idempotency;
mod inspection;
mod jobs;
mod key_ring;
mod leases;
mod links;
mod load;
mod logos;
mod mail;
mod migrate;
mod own_queues;
mod passed_passwords;
mod passkeys;
mod policies;
mod proof_key;
mod purging;
mod reconciliations;
mod records;
mod restoring;
mod reviews;
mod rewinding;
mod rows;
mod saved_reports;
mod sealing;
mod second_factors;
mod sessions;
mod sign_ons;
mod sources;
mod start_up_cache;
mod test_copy;
mod throttle;
mod undo;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

pub use accounts::{DeliveryRecord, OpenCount, OwnerKey};
pub use application_passwords::ApplicationPassword;
pub use backup::{BackupError, CheckedBackup, Decryption, Encryption, Summary, is_backup};
pub use commit::Committed;
use connection::{Connection, ConnectionResult, Embedded, Ownership, RelayClient, Remote, ServerAddress};
pub use connection::{ConnectionError, Relay};
use contents::PortableRow;
pub use erasure::Erased;
pub use error::{StoreError, StoreResult};
pub use feed::{Bucket, FeedHead, PEOPLE_PER_BUCKET, WebhookAttempt, WebhookState};
pub use history::{AuditContext, HistoryEntry, RefusedOperation};
pub use history_chain::{Block, ChainedEntry};
pub use history_counters::HistoryCounters;
pub use history_index::{Agreement, EntrySummary, HistoryIndex, Matches, PastHolders, Summaries};
pub use history_search::{Deletions, HistoryFilter};
pub use idempotency::{IdempotencyRecord, SetPassword};
pub use jobs::{Claim, Job, JobKind, JobOutcome, NextJobs};
pub use leases::{LEASE_RENEWAL, Lease};
pub use load::State;
pub use mail::{Attachment, Button, QueuedMail};
pub use migrate::DATA_FORMAT;
use model::records::{Instant, Secret};
pub use own_queues::OwnQueue;
pub use passed_passwords::PassedPassword;
pub use passkeys::StoredPasskey;
pub use reviews::Share;
pub use saved_reports::StoredReport;
pub use sealing::SecretKeys;
use serde::de::DeserializeOwned;
pub use sessions::{Session, Token};
pub use sign_ons::{ClientSecrets, EndedSignOn, LogoutClaims, SignOn};
pub use sources::{FetchState, FetchTrouble, Findings, StoredRun};
pub use start_up_cache::Lag;
use surrealdb::types::{Object, RecordIdKey, Value};
pub use test_copy::TestCopy;
pub use throttle::Failures;
pub use undo::{StoredLeftAlone, StoredUndo, UndoOutcome};

const CONFLICT_RETRIES: usize = 20;

pub type Clock = Arc<dyn Fn() -> Instant + Send + Sync>;

#[derive(Clone)]
pub struct DatabaseServer {
    /// `ws://HOST:PORT` or `wss://HOST:PORT`.
    pub address: String,
    pub namespace: Option<String>,
    pub database: Option<String>,
    /// The name and password of a root user, or of a user of the database.
    pub user: Option<(String, Secret)>,
}

/// An open database.
#[derive(Clone)]
pub struct Store {
    connection: Arc<dyn Connection>,
    keys: Arc<SecretKeys>,
}

impl Store {
    fn on(connection: impl Connection + 'static) -> Self {
        Self { connection: Arc::new(connection), keys: Arc::default() }
    }

    /// The write buffer's size is in bytes.
    pub async fn embedded(folder: &Path, write_buffer: usize) -> StoreResult<Self> {
        let store = Self::on(Embedded::on_disk(folder, write_buffer).await?);
        // No other process has the database open, so every lease belongs to a process that died.
        store.run("DEFINE TABLE IF NOT EXISTS lease; DELETE lease", []).await?;
        store.release_all_jobs().await?;
        Ok(store)
    }

    pub async fn in_memory() -> StoreResult<Self> {
        Ok(Self::on(Embedded::in_memory().await?))
    }

    #[cfg(test)]
    async fn prepared() -> Self {
        let store = Self::in_memory().await.unwrap();
        store.prepare().await.unwrap();
        store
    }

    pub fn on_server(DatabaseServer { address, namespace, database, user }: DatabaseServer) -> Self {
        let user = user.map(|(name, password)| (name, password.expose().to_owned()));
        Self::on(Remote::new(ServerAddress { address, namespace, database, user }))
    }

    /// Lets other processes of the same user borrow this database, through a socket in the folder.
    pub fn open_relay(&self, folder: &Path) -> std::io::Result<Option<Relay>> {
        self.is_own().then(|| Relay::open(folder, self.connection.clone())).transpose()
    }

    pub fn is_own(&self) -> bool {
        matches!(self.connection.ownership(), Ownership::Own(_))
    }

    pub async fn via_relay(folder: &Path) -> Option<Self> {
        Some(Self::on(RelayClient::enter(folder).await?))
    }

    /// Whether the disk has filled up. After a failed log write, RocksDB refuses all writes until it is reopened.
    /// Until then it also shows the failed commit, which is not on disk, so reads must not be trusted.
    pub fn is_disk_full(&self) -> bool {
        self.connection.is_disk_full()
    }

    /// A description of the database, and the version of its data format.
    pub async fn describe(&self) -> StoreResult<(String, usize)> {
        Ok((self.connection.describe().await?, DATA_FORMAT))
    }

    /// Every row of every table that exists. Tests use this to check that something is not stored.
    pub async fn dump(&self) -> StoreResult<serde_json::Value> {
        let mut dump = serde_json::Map::new();
        for table in self.tables().await? {
            let content = self.fetch("SELECT * FROM type::table($name)", [("name", rows::plain(&table))]).await?;
            dump.insert(table, content);
        }
        Ok(dump.into())
    }

    /// Closes the database. Call this only when the process is about to exit.
    pub async fn close(self) -> StoreResult<()> {
        Ok(self.connection.close().await?)
    }

    /// Runs `work` on a snapshot of the store, so that its reads do not see later commits.
    pub async fn in_snapshot<T, E: From<StoreError>, Work: Future<Output = Result<T, E>>>(
        &self,
        work: impl FnOnce(Self) -> Work,
    ) -> Result<T, E> {
        let connection = self.connection.clone().snapshot().await.map_err(StoreError::from)?;
        let outcome = work(Self { connection: connection.clone(), keys: self.keys.clone() }).await;
        connection.close().await.ok();
        outcome
    }

    async fn tables(&self) -> StoreResult<Vec<String>> {
        self.fetch("RETURN object::keys((INFO FOR DB).tables)", []).await
    }

    /// Runs the statements without retrying, and returns the result of each.
    async fn run_once(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        self.connection.run(statements, values).await
    }

    /// Runs one statement or transaction, and retries if it conflicts with another.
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

    /// Reads the row with this key through the read cache. For the reads that every request makes.
    async fn cached_row<T: DeserializeOwned>(
        &self,
        table: &str,
        key: impl Into<RecordIdKey> + Display,
    ) -> StoreResult<Option<T>> {
        let name = format!("{table}:{key}");
        let values = rows::object([("row", rows::link(table, key))]);
        last_value(self.connection.cached_read(&name, "SELECT * FROM ONLY $row", values).await?)
    }
}

fn last_value<T: DeserializeOwned>(mut results: Vec<Value>) -> StoreResult<T> {
    Ok(serde_json::from_value(rows::to_json(results.pop().unwrap_or_default()))?)
}
