//! The binary's handle to the database. Rows can be read and written only through the services.

use std::io::{self, Write};
use std::path::Path;

use model::records::Instant;
use store::{BackupError, CheckedBackup, DatabaseServer, Relay, Store, StoreResult, Summary};

#[derive(Clone)]
pub struct Database(pub(crate) Store);

impl Database {
    /// `write_buffer` is in bytes.
    pub async fn embedded(folder: &Path, write_buffer: usize) -> StoreResult<Self> {
        Store::embedded(folder, write_buffer).await.map(Self)
    }

    pub async fn in_memory() -> StoreResult<Self> {
        Store::in_memory().await.map(Self)
    }

    pub fn on_server(server: DatabaseServer) -> Self {
        Self(Store::on_server(server))
    }

    /// Connects to the embedded database of a running server, through the socket in `folder`. `None` if there is none.
    pub async fn via_relay(folder: &Path) -> Option<Self> {
        Store::via_relay(folder).await.map(Self)
    }

    /// Returns once the database has answered, whatever it says.
    pub async fn ping(&self) {
        self.0.state().await.ok();
    }

    pub fn open_relay(&self, folder: &Path) -> io::Result<Option<Relay>> {
        self.0.open_relay(folder)
    }

    pub fn is_disk_full(&self) -> bool {
        self.0.is_disk_full()
    }

    pub async fn back_up(&self, output: impl Write, now: Instant) -> Result<Summary, BackupError> {
        self.0.back_up(output, now).await
    }

    pub async fn restore(&self, backup: &CheckedBackup) -> Result<(), BackupError> {
        self.0.restore(backup).await
    }

    /// Every row of every table. Tests use this to check that something is not stored.
    pub async fn dump(&self) -> StoreResult<serde_json::Value> {
        self.0.dump().await
    }

    pub async fn close(self) -> StoreResult<()> {
        self.0.close().await
    }
}
