//! SurrealDB, the only place where anything lasts. Every query lives here, with bound values.

mod commit;
mod effects;
mod history;
mod history_search;
mod key_ring;
mod load;
mod migrate;
mod outbox;
mod policies;
mod receipts;
mod rows;
mod second_factors;
mod sessions;
mod sign_ons;
mod sources;
mod throttle;

use std::path::Path;
use std::sync::Arc;

pub use commit::Committed;
pub use history::{HistoryEntry, RefusedOperation, Stamp};
pub use history_search::{Deletions, HistoryFilter};
pub use key_ring::{KeyRing, SigningKey};
pub use outbox::{Button, Letter};
pub use receipts::Receipt;
use serde::de::DeserializeOwned;
pub use sessions::{Session, Token};
pub use sign_ons::SignOn;
pub use sources::{Findings, StoredRun};
use surrealdb::Surreal;
use surrealdb::engine::local::Db;
use surrealdb::types::{Object, QueryError, Value};
use surrealdb_cnf::ConfigMap;
use surrealdb_core::kvs::Datastore;
pub use throttle::Failures;

/// The directory is served from memory, so RocksDB needs far less than its default of half the RAM.
const ENGINE_SETTINGS: [(&str, &str); 2] =
    [("rocksdb_block_cache_size", "33554432"), ("rocksdb_write_buffer_size", "16777216")];
const CONFLICT_RETRIES: usize = 20;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("another Rolebook process is using this data directory; stop it first")]
    InUse,
    #[error("the data has format {found}, but this release knows formats up to {known}; use a newer release")]
    NewerFormat { found: usize, known: usize },
    #[error("two transactions conflicted")]
    Conflict,
    #[error("the database failed: {0}")]
    Database(String),
    #[error("a stored record cannot be read: {0}")]
    Unreadable(#[from] serde_json::Error),
}

impl From<surrealdb::Error> for StoreError {
    fn from(error: surrealdb::Error) -> Self {
        match error.query_details() {
            Some(QueryError::TransactionConflict) => Self::Conflict,
            _ => Self::Database(error.to_string()),
        }
    }
}

impl From<StoreError> for domain::Refusal {
    fn from(error: StoreError) -> Self {
        domain::Problem::Failed { cause: error.to_string() }.into()
    }
}

pub type StoreResult<T> = Result<T, StoreError>;

/// An open database. Outside the services it can only be opened, handed on and closed.
#[derive(Clone)]
pub struct Store {
    datastore: Arc<Datastore>,
    client: Arc<Surreal<Db>>,
    engine: &'static str,
}

impl Store {
    pub async fn embedded(folder: &Path) -> StoreResult<Self> {
        Self::open(&format!("rocksdb://{}", folder.display()), "embedded, on RocksDB").await
    }

    pub async fn in_memory() -> StoreResult<Self> {
        Self::open("memory", "in memory").await
    }

    async fn open(address: &str, engine: &'static str) -> StoreResult<Self> {
        let failed =
            |cause: String| if cause.contains("/LOCK") { StoreError::InUse } else { StoreError::Database(cause) };
        let settings = ENGINE_SETTINGS
            .into_iter()
            .fold(ConfigMap::empty(), |settings, (key, value)| settings.with_key_value(key, value));
        // Maintenance starts last: a write before the engine's version key would make the data look foreign.
        let builder = Datastore::builder().with_config(settings).without_maintenance_tasks();
        let datastore = builder.build_with_path(address).await.map_err(|error| failed(error.to_string()))?;
        datastore.check_version().await.map_err(|error| failed(error.to_string()))?;
        datastore.bootstrap().await.map_err(|error| failed(error.to_string()))?;
        datastore.start_maintenance_tasks();

        let client = Surreal::<Db>::unstable_from_datastore(datastore.clone(), None).await?;
        client.use_ns("rolebook").use_db("rolebook").await?;
        let store = Self { datastore, client: Arc::new(client), engine };
        store.migrate(migrate::MIGRATIONS).await?;
        Ok(store)
    }

    /// The database in words, and the format of its data.
    pub(in crate::service) async fn describe(&self) -> StoreResult<(String, usize)> {
        Ok((format!("SurrealDB {}, {}", self.client.version().await?, self.engine), migrate::MIGRATIONS.len()))
    }

    /// Every row of every table, whatever the schema has. Tests look here for what must not be stored.
    pub async fn dump(&self) -> StoreResult<serde_json::Value> {
        let mut dump = serde_json::Map::new();
        for table in self.fetch::<Vec<String>>("RETURN object::keys((INFO FOR DB).tables)", []).await? {
            let content = self.fetch("SELECT * FROM type::table($name)", [("name", rows::plain(&table))]).await?;
            dump.insert(table, content);
        }
        Ok(dump.into())
    }

    /// For the end of the process.
    pub async fn close(self) -> StoreResult<()> {
        // Dropping the last client would start a second shutdown, which nobody could wait for.
        std::mem::forget(self.client);
        self.datastore.shutdown().await.map_err(|error| StoreError::Database(error.to_string()))
    }

    /// Runs statements once, and gives the value of each.
    async fn run_once(&self, statements: &str, values: Object) -> StoreResult<Vec<Value>> {
        let mut response = self.client.query(statements).bind(values).await?;
        let count = response.num_statements();
        // A failed transaction marks all its statements; the cause is the one that says more than that.
        let is_bystander = |error: &surrealdb::Error| {
            matches!(error.query_details(), Some(QueryError::NotExecuted | QueryError::Cancelled))
        };
        if let Some((_, error)) =
            response.take_errors().into_iter().min_by_key(|(position, error)| (is_bystander(error), *position))
        {
            return Err(error.into());
        }
        (0..count).map(|position| Ok(response.take::<Value>(position)?)).collect()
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
