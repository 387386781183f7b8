//! Backup and restore. Only the operator asks for them, so they work directly on the store.

mod encryption;
mod format;

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use encryption::{Decryption, Encryption};
use format::{Header, Reader, Writer};
use model::records::Instant;

use crate::contents::{BLOCK_TABLES, BLOCKS_PER_PAGE};
use crate::sealing::convert_secrets;
use crate::{Store, StoreError};

const ROWS_PER_COMMIT: usize = 1000;

#[derive(Debug, thiserror::Error)]
pub enum BackupError {
    #[error("this is no Rolebook backup")]
    Foreign,
    #[error("this backup is from a newer release; restore it with that")]
    Newer,
    #[error("this backup is damaged: {0}")]
    Damaged(String),
    #[error("this backup is encrypted with a passphrase; set ROLEBOOK_BACKUP_PASSPHRASE")]
    NeedsPassphrase,
    #[error("this backup is encrypted to a recipient; name the file with their private key in --identity")]
    NeedsIdentity,
    #[error("this passphrase or identity does not open the backup")]
    NotOpened,
    #[error(transparent)]
    File(#[from] io::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
}

#[derive(Debug, PartialEq)]
pub struct Summary {
    pub rows: u64,
    pub revision: u64,
    pub created_at: Instant,
}

impl Summary {
    fn of(header: &Header, rows: u64) -> Self {
        Self { rows, revision: header.revision, created_at: header.created_at }
    }
}

/// Whether the file is a backup, judging by its first line. Any file that age has encrypted may be one.
pub fn is_backup(path: &Path) -> bool {
    use BackupError::{NeedsIdentity, NeedsPassphrase, Newer};
    path.is_file() && matches!(open(path, &Decryption::default()), Ok(_) | Err(Newer | NeedsIdentity | NeedsPassphrase))
}

fn open(path: &Path, decryption: &Decryption) -> Result<Reader, BackupError> {
    Reader::new(decryption.open(File::open(path)?)?)
}

/// A backup file that has been read to the end and found intact.
pub struct CheckedBackup {
    path: PathBuf,
    decryption: Decryption,
    pub summary: Summary,
}

impl CheckedBackup {
    pub fn read(path: &Path, decryption: Decryption) -> Result<Self, BackupError> {
        if path.is_dir() {
            return Err(io::Error::other("this is a folder; name one of the backups in it").into());
        } else if !path.metadata()?.is_file() {
            return Err(io::Error::other("this is no ordinary file, and a backup has to be read twice").into());
        }
        let (mut reader, mut rows) = (open(path, &decryption)?, 0);
        while reader.row()?.is_some() {
            rows += 1;
        }
        Ok(Self { path: path.to_owned(), decryption, summary: Summary::of(&reader.header, rows) })
    }
}

impl Store {
    /// Writes a consistent snapshot of the data, even while other commits go on.
    /// Its secrets are unsealed, so that it restores on a machine that lacks the secret key.
    pub async fn back_up(
        &self,
        output: impl Write + Send,
        encryption: &Encryption,
        now: Instant,
    ) -> Result<Summary, BackupError> {
        // Keep the data's current format and do not migrate, because backups are taken before an upgrade.
        let data_format = self.present_format().await?;
        self.check_keys().await?;
        let mut output = encryption.wrap(output)?;
        self.in_snapshot(|snapshot| async move {
            let revision = snapshot.state().await?.revision;
            let (mut writer, header) = Writer::new(output.writer(), data_format, now, revision)?;
            for mut table in snapshot.contents().await? {
                while let Some(page) = table.next_portable().await? {
                    for mut row in page {
                        convert_secrets(&row.table, &mut row.fields, |secret| self.keys.open(secret))?;
                        writer.row(&row)?;
                    }
                }
            }
            let rows = writer.finish()?;
            output.finish()?;
            Ok(Summary::of(&header, rows))
        })
        .await
    }

    /// Restores into an empty database only. After a failure, the database is empty again.
    pub async fn restore(&self, backup: &CheckedBackup, as_test: bool) -> Result<(), BackupError> {
        let mut reader = open(&backup.path, &backup.decryption)?;
        let lease = self.begin_restore(reader.header.data_format).await?;
        let mut commits = self.restore_commits().await?;
        let restored = async {
            let mut batch = Vec::new();
            while let Some(mut row) = reader.row()? {
                if as_test && crate::test_copy::SECRET_TABLES.contains(&row.table.as_str()) {
                    continue;
                }
                convert_secrets(&row.table, &mut row.fields, |secret| self.keys.seal(secret))?;
                let limit = if BLOCK_TABLES.contains(&row.table.as_str()) { BLOCKS_PER_PAGE } else { ROWS_PER_COMMIT };
                batch.push(row);
                if batch.len() >= limit {
                    commits.start(std::mem::take(&mut batch)).await?;
                }
            }
            commits.start(batch).await?;
            commits.finish().await?;
            Ok(self.finish_restore(as_test).await?)
        };
        let restored = restored.await;
        if restored.is_err() {
            // A commit that is still running would otherwise write into the emptied database.
            commits.finish().await.ok();
            // If this fails too, the `restoring` flag stays set, and the next restore cleans up.
            self.abandon_restore().await.ok();
        }
        lease.release().await;
        restored
    }
}
