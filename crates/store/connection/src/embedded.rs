//! SurrealDB inside this process.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use async_trait::async_trait;
use surrealdb::Surreal;
use surrealdb::engine::local::Db;
use surrealdb::method::Transaction;
use surrealdb::types::{Object, Value};
use surrealdb_cnf::ConfigMap;
use surrealdb_core::kvs::Datastore;

use crate::read_cache::ReadCache;
use crate::{Connection, ConnectionError, ConnectionResult, NAME, Ownership, results};

/// The directory is served from memory, so RocksDB needs far less than its default of half the RAM.
const BLOCK_CACHE: usize = 16 << 20;
/// One to fill while the other is flushed.
const WRITE_BUFFERS: usize = 2;
/// RocksDB keeps as many buffers again after flushing, to detect conflicts. It counts them all against the block cache,
/// so the cache is enlarged to leave room for the blocks.
const CHARGED_BUFFERS: usize = 2 * WRITE_BUFFERS;
/// Older files are compacted, so that erased data does not linger.
/// SurrealDB's default of one hour would keep a large database busy.
const FILE_AGE_SECONDS: usize = 24 * 60 * 60;

pub struct Embedded {
    datastore: Arc<Datastore>,
    engine: Arc<Engine>,
    /// `None` for an in-memory database.
    folder: Option<PathBuf>,
}

struct Engine {
    client: Surreal<Db>,
    read_cache: ReadCache,
    is_disk_full: AtomicBool,
}

struct Snapshot(Transaction<Db>);

impl Embedded {
    pub async fn on_disk(folder: &Path, write_buffer: usize) -> ConnectionResult<Self> {
        let settings = [
            ("rocksdb_block_cache_size", BLOCK_CACHE + CHARGED_BUFFERS * write_buffer),
            ("rocksdb_write_buffer_size", write_buffer),
            ("rocksdb_max_write_buffer_number", WRITE_BUFFERS),
            ("rocksdb_min_write_buffer_number_to_merge", 1),
            ("rocksdb_periodic_compaction_seconds", FILE_AGE_SECONDS),
            ("rocksdb_block_size", 16 << 10),
            ("rocksdb_file_compaction_trigger", 8),
            // By default, 25 deleted keys among 500 have a file compacted at once. Nearly every file has such a run in an
            // index, so a long job kept one core rewriting the database. A file with half its keys deleted still is.
            ("rocksdb_deletion_factory_window_size", 0),
            ("rocksdb_level0_slowdown_writes_trigger", 24),
            ("rocksdb_level0_stop_writes_trigger", 36),
        ];
        // Every file has keys of most tables, so the default style would rewrite the whole database for each eight new ones.
        let style = ConfigMap::empty().with_key_value("rocksdb_compaction_style", "universal");
        let settings = settings.iter().fold(style, |map, (name, value)| map.with_key_value(*name, value.to_string()));
        Self::open(Some(folder), settings).await
    }

    pub async fn in_memory() -> ConnectionResult<Self> {
        Self::open(None, ConfigMap::empty()).await
    }

    async fn open(folder: Option<&Path>, settings: ConfigMap) -> ConnectionResult<Self> {
        let address = folder.map_or_else(|| "memory".to_owned(), |folder| format!("rocksdb://{}", folder.display()));
        // Start maintenance last. If it wrote before the version key is set, the engine would not recognise the data.
        let builder = Datastore::builder().with_config(settings).without_maintenance_tasks();
        let datastore = builder.build_with_path(&address).await.map_err(ConnectionError::of)?;
        datastore.check_version().await.map_err(ConnectionError::of)?;
        datastore.bootstrap().await.map_err(ConnectionError::of)?;
        datastore.start_maintenance_tasks();

        let client = Surreal::<Db>::unstable_from_datastore(datastore.clone(), None).await?;
        client.use_ns(NAME).use_db(NAME).await?;
        let engine = Engine { client, read_cache: ReadCache::default(), is_disk_full: AtomicBool::new(false) };
        Ok(Self { datastore, engine: Arc::new(engine), folder: folder.map(Path::to_owned) })
    }
}

#[async_trait]
impl Connection for Embedded {
    async fn run(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        let (engine, statements) = (self.engine.clone(), statements.to_owned());
        // Run in a separate task,
        // so that a cancelled caller interrupts neither a commit nor the cache clearing after it.
        let task = tokio::spawn(async move {
            let outcome = results(engine.client.query(statements), values).await;
            engine.is_disk_full.fetch_or(matches!(outcome, Err(ConnectionError::DiskFull)), Ordering::SeqCst);
            engine.read_cache.clear();
            outcome
        });
        task.await.map_err(ConnectionError::of)?
    }

    async fn cached_read(&self, key: &str, read: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        self.engine
            .read_cache
            .answer(key, async { Box::pin(results(self.engine.client.query(read), values)).await })
            .await
    }

    async fn snapshot(self: Arc<Self>) -> ConnectionResult<Arc<dyn Connection>> {
        Ok(Arc::new(Snapshot(self.engine.client.clone().begin().await?)))
    }

    async fn close(self: Arc<Self>) -> ConnectionResult<()> {
        let closed = self.datastore.shutdown().await.map_err(ConnectionError::of);
        // Dropping the last client would start a second shutdown, which nobody could wait for.
        std::mem::forget(self);
        closed
    }

    fn ownership(&self) -> Ownership<'_> {
        Ownership::Own(self.folder.as_deref())
    }

    fn is_disk_full(&self) -> bool {
        self.engine.is_disk_full.load(Ordering::SeqCst)
    }

    async fn describe(&self) -> ConnectionResult<String> {
        let engine = if self.folder.is_some() { "embedded, on RocksDB" } else { "in memory" };
        Ok(format!("SurrealDB {}, {engine}", self.engine.client.version().await?))
    }
}

#[async_trait]
impl Connection for Snapshot {
    async fn run(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        results(self.0.query(statements), values).await
    }

    async fn snapshot(self: Arc<Self>) -> ConnectionResult<Arc<dyn Connection>> {
        Ok(self)
    }

    /// Cancels the transaction. If the snapshot is dropped instead, the transaction ends with its session.
    async fn close(self: Arc<Self>) -> ConnectionResult<()> {
        if let Some(Self(transaction)) = Arc::into_inner(self) {
            transaction.cancel().await?;
        }
        Ok(())
    }
}
