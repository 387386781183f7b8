//! Restoring into an empty database. The `restoring` flag keeps others from opening it until the restore is done.

use connection::ConnectionError;

use crate::contents::EDGE_TABLES;
use crate::migrate::{MIGRATIONS, wall_clock};
use crate::{DATA_FORMAT, Lease, PortableRow, Store, StoreError, StoreResult, rows};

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

    pub(crate) async fn insert(&self, batch: Vec<PortableRow>) -> StoreResult<()> {
        let known = self.data_tables().await?;
        let (mut records, mut edges) = (Vec::new(), Vec::new());
        for row in batch {
            if !known.contains(&row.table) {
                return Err(ConnectionError::Database(format!("it has no table {:?}", row.table)).into());
            }
            if EDGE_TABLES.contains(&row.table.as_str()) { &mut edges } else { &mut records }.push(row.into_stored()?);
        }
        let statements = "BEGIN; INSERT $records RETURN NONE; INSERT RELATION $edges RETURN NONE; COMMIT;";
        self.run(statements, [("records", rows::list(records)), ("edges", rows::list(edges))]).await.map(drop)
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
