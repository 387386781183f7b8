//! SurrealDB inside this process.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use surrealdb::Surreal;
use surrealdb::engine::local::Db;
use surrealdb_cnf::ConfigMap;
use surrealdb_core::kvs::Datastore;

use super::NAME;
use crate::service::store::{StoreError, StoreResult};

/// The directory is served from memory, so RocksDB needs far less than its default of half the RAM.
const BLOCK_CACHE: usize = 32 << 20;

pub struct Embedded {
    datastore: Arc<Datastore>,
    pub(super) client: Surreal<Db>,
    pub(super) engine: &'static str,
    pub(super) is_out_of_room: AtomicBool,
}

impl Embedded {
    pub async fn on_disk(folder: &Path, write_buffer: usize) -> StoreResult<Self> {
        let settings = ConfigMap::empty()
            .with_key_value("rocksdb_block_cache_size", BLOCK_CACHE.to_string())
            .with_key_value("rocksdb_write_buffer_size", write_buffer.to_string());
        Self::open(&format!("rocksdb://{}", folder.display()), settings, "embedded, on RocksDB").await
    }

    pub async fn in_memory() -> StoreResult<Self> {
        Self::open("memory", ConfigMap::empty(), "in memory").await
    }

    async fn open(address: &str, settings: ConfigMap, engine: &'static str) -> StoreResult<Self> {
        // Maintenance starts last: a write before the engine's version key would make the data look foreign.
        let builder = Datastore::builder().with_config(settings).without_maintenance_tasks();
        let datastore = builder.build_with_path(address).await.map_err(StoreError::of)?;
        datastore.check_version().await.map_err(StoreError::of)?;
        datastore.bootstrap().await.map_err(StoreError::of)?;
        datastore.start_maintenance_tasks();

        let client = Surreal::<Db>::unstable_from_datastore(datastore.clone(), None).await?;
        client.use_ns(NAME).use_db(NAME).await?;
        Ok(Self { datastore, client, engine, is_out_of_room: AtomicBool::new(false) })
    }

    /// For the end of the process.
    pub async fn close(self: Arc<Self>) -> StoreResult<()> {
        let closed = self.datastore.shutdown().await.map_err(StoreError::of);
        // Dropping the last client would start a second shutdown, which nobody could wait for.
        std::mem::forget(self);
        closed
    }
}
