//! Backup and restore. Only the operator's commands use them, so they work directly on the store.

mod format;

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use format::{Header, Reader, Writer};
use model::records::Instant;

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

/// Whether the file is a backup, judging by its first line.
pub fn is_backup(path: &Path) -> bool {
    path.is_file() && matches!(open(path), Ok(_) | Err(BackupError::Newer))
}

fn open(path: &Path) -> Result<Reader, BackupError> {
    Reader::new(File::open(path)?)
}

/// A backup file that has been read to the end and found intact.
pub struct CheckedBackup {
    path: PathBuf,
    pub summary: Summary,
}

impl CheckedBackup {
    pub fn read(path: &Path) -> Result<Self, BackupError> {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("this is no ordinary file, and a backup has to be read twice").into());
        }
        let (mut reader, mut rows) = (open(path)?, 0);
        while reader.row()?.is_some() {
            rows += 1;
        }
        Ok(Self { path: path.to_owned(), summary: Summary::of(&reader.header, rows) })
    }
}

impl Store {
    /// Writes a consistent snapshot of the data, even while other commits go on.
    pub async fn back_up(&self, output: impl Write, now: Instant) -> Result<Summary, BackupError> {
        // Keep the data's current format and do not migrate, because backups are taken before an upgrade.
        let data_format = self.present_format().await?;
        self.in_snapshot(|snapshot| async move {
            let (mut writer, header) = Writer::new(output, data_format, now, snapshot.state().await?.revision)?;
            for mut table in snapshot.contents().await? {
                while let Some(page) = table.next_portable().await? {
                    page.iter().try_for_each(|row| writer.row(row))?;
                }
            }
            Ok(Summary::of(&header, writer.finish()?))
        })
        .await
    }

    /// Restores into an empty database only. After a failure, the database is empty again.
    pub async fn restore(&self, backup: &CheckedBackup) -> Result<(), BackupError> {
        let mut reader = open(&backup.path)?;
        let lease = self.begin_restore(reader.header.data_format).await?;
        let restored = async {
            let mut batch = Vec::new();
            while let Some(row) = reader.row()? {
                batch.push(row);
                if batch.len() == ROWS_PER_COMMIT {
                    self.insert(std::mem::take(&mut batch)).await?;
                }
            }
            self.insert(batch).await?;
            Ok(self.finish_restore().await?)
        };
        let restored = restored.await;
        if restored.is_err() {
            // If this fails too, the `restoring` flag stays set, and the next restore cleans up.
            self.abandon_restore().await.ok();
        }
        lease.release().await;
        restored
    }
}
