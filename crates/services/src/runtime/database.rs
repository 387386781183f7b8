//! The binary's handle to the database. Rows can be read and written only through the services.

use std::io::{self, Write};
use std::path::Path;

use model::records::{Instant, Secret};
use store::{BackupError, CheckedBackup, DatabaseServer, Encryption, Relay, SecretKeys, Store, StoreResult, Summary};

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

    /// The first key seals the stored secrets. The others only open them.
    pub fn with_keys(self, keys: &[Secret]) -> Self {
        Self(self.0.with_keys(SecretKeys::new(keys)))
    }

    /// Whether the database is embedded in this process.
    pub fn is_own(&self) -> bool {
        self.0.is_own()
    }

    pub async fn is_sealed(&self) -> StoreResult<bool> {
        self.0.is_sealed().await
    }

    /// Migrates the data, and seals its secrets under the first key.
    pub async fn seal(&self) -> StoreResult<()> {
        // Before the migration, so that a wrong key changes nothing.
        self.0.check_keys().await?;
        self.0.prepare().await?;
        self.0.seal_stored().await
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

    pub async fn back_up(
        &self,
        output: impl Write + Send,
        encryption: &Encryption,
        now: Instant,
    ) -> Result<Summary, BackupError> {
        self.0.back_up(output, encryption, now).await
    }

    pub async fn restore(&self, backup: &CheckedBackup) -> Result<(), BackupError> {
        self.0.restore(backup, false).await
    }

    pub async fn restore_as_test(&self, backup: &CheckedBackup) -> Result<(), BackupError> {
        self.0.restore(backup, true).await
    }

    /// Every row of every table. Tests use this to check that something is not stored.
    pub async fn dump(&self) -> StoreResult<serde_json::Value> {
        self.0.dump().await
    }

    pub async fn close(self) -> StoreResult<()> {
        self.0.close().await
    }
}
