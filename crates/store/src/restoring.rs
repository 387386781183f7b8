//! Restoring into an empty database. The `restoring` flag keeps others from opening it until the restore is done.

use std::collections::HashSet;

use connection::ConnectionError;
use serde_json::Value as Json;
use tokio::task::JoinSet;

use crate::contents::EDGE_TABLES;
use crate::migrate::{MIGRATIONS, wall_clock};
use crate::{DATA_FORMAT, Lease, PortableRow, Store, StoreError, StoreResult, rows};

/// The option skips the checks of fields, which the rows passed when they were first stored, and of the ends of edges.
const INSERT: &str = "OPTION IMPORT; BEGIN; INSERT $records RETURN NONE; INSERT RELATION $edges RETURN NONE; COMMIT;";
const COMMITS_AT_ONCE: usize = 3;
const EDGE_ENDS: [&str; 4] = ["catalogue", "person", "role", "unit"];

/// The commits of a restore. They share no row, so several run at once.
pub(crate) struct Commits {
    store: Store,
    tables: Vec<String>,
    /// The table and key of each record so far that an edge can end at. A backup has its edges last.
    ends: HashSet<(String, Json)>,
    running: JoinSet<StoreResult<()>>,
}

impl Commits {
    pub async fn start(&mut self, batch: Vec<PortableRow>) -> StoreResult<()> {
        let (mut records, mut edges) = (Vec::new(), Vec::new());
        for row in batch {
            if !self.tables.contains(&row.table) {
                return Err(ConnectionError::Database(format!("it has no table {:?}", row.table)).into());
            }
            if let Some((table, id)) = row.links.values().find(|end| !self.ends.contains(*end)) {
                return Err(ConnectionError::Database(format!("an edge ends at the missing {table} {id}")).into());
            } else if EDGE_ENDS.contains(&row.table.as_str()) {
                self.ends.insert((row.table.clone(), row.id.clone()));
            }
            if EDGE_TABLES.contains(&row.table.as_str()) { &mut edges } else { &mut records }.push(row.into_stored()?);
        }
        if self.running.len() == COMMITS_AT_ONCE
            && let Some(outcome) = self.running.join_next().await
        {
            outcome.map_err(ConnectionError::of)??;
        }
        let (store, values) = (self.store.clone(), [("records", rows::list(records)), ("edges", rows::list(edges))]);
        self.running.spawn(async move { store.run(INSERT, values).await.map(drop) });
        Ok(())
    }

    /// Waits for all of them, also after one has failed.
    pub async fn finish(&mut self) -> StoreResult<()> {
        std::mem::take(&mut self.running).join_all().await.into_iter().collect()
    }
}

impl Store {
    /// Creates the empty tables of a data format, after removing whatever an interrupted restore left behind.
    pub(crate) async fn begin_restore(&self, data_format: usize) -> StoreResult<Lease> {
        let migrations =
            MIGRATIONS.get(..data_format).ok_or(StoreError::NewerFormat { found: data_format, known: DATA_FORMAT })?;
        self.require_empty().await?;
        let lease = self.lease_when_free("migration", &wall_clock()).await?;
        self.require_empty().await?;
        self.run("UPSERT format:current CONTENT { restoring: true }", []).await?;
        self.remove_data().await?;
        self.migrate(migrations).await?;
        // The backup has its own revision record.
        self.run("DELETE revision", []).await?;
        Ok(lease)
    }

    /// Fails if the database has data, which includes the tables of other applications.
    async fn require_empty(&self) -> StoreResult<()> {
        // Always call `format` first, because it creates the `lease` table.
        let is_interrupted = self.format().await?.restoring;
        if is_interrupted || self.data_tables().await?.is_empty() { Ok(()) } else { Err(StoreError::HasData) }
    }

    pub(crate) async fn restore_commits(&self) -> StoreResult<Commits> {
        Ok(Commits {
            store: self.clone(),
            tables: self.data_tables().await?,
            ends: HashSet::new(),
            running: JoinSet::new(),
        })
    }

    pub(crate) async fn finish_restore(&self, as_test: bool) -> StoreResult<()> {
        self.migrate(MIGRATIONS).await?;
        if as_test {
            self.mark_as_test_copy().await?;
        }
        self.seal_stored().await?;
        // Check that the data loads before marking the restore as done.
        self.load(Default::default()).await?;
        self.run("UPDATE format:current UNSET restoring", []).await.map(drop)
    }

    pub(crate) async fn abandon_restore(&self) -> StoreResult<()> {
        self.remove_data().await?;
        self.run("DELETE format", []).await.map(drop)
    }

    async fn data_tables(&self) -> StoreResult<Vec<String>> {
        let mut tables = self.tables().await?;
        tables.retain(|table| !["format", "lease"].contains(&table.as_str()));
        Ok(tables)
    }

    async fn remove_data(&self) -> StoreResult<()> {
        for table in self.data_tables().await? {
            self.run("REMOVE TABLE $name", [("name", rows::plain(table))]).await?;
        }
        Ok(())
    }
}
