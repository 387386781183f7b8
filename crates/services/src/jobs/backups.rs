//! Scheduled backups. The files in the folder tell when the next one is due, so a restore changes no schedule.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use chrono::NaiveDateTime;
use model::records::Instant;
use model::{Problem, Result};
use store::{BackupError, is_backup};

use crate::runtime::{BackupSchedule, Node, spawn_blocking};

const FILE_NAME: &str = "rolebook-%Y%m%dT%H%M%SZ.age";
const PARTIAL_NAME: &str = "rolebook-scheduled.partial";
const FOLDER_TIMEOUT: Duration = Duration::from_secs(5);

impl BackupSchedule {
    /// The newest first. Other files in the folder are never touched, nor are those of a clock that was ahead.
    fn files(&self, now: Instant) -> io::Result<impl Iterator<Item = (Instant, PathBuf)>> {
        let mut files = Vec::new();
        for file in fs::read_dir(&self.folder)? {
            let file = file?;
            let made_at = NaiveDateTime::parse_from_str(&file.file_name().to_string_lossy(), FILE_NAME);
            files.extend(made_at.ok().map(|at| (at.and_utc(), file.path())).filter(|(at, _)| *at <= now));
        }
        files.sort();
        Ok(files.into_iter().rev().filter(|(_, path)| is_backup(path)))
    }
}

impl Node {
    /// A test copy with the original's settings must not push the original's backups out of the folder.
    pub(crate) fn backup_schedule(&self) -> Option<&BackupSchedule> {
        self.options.backups.as_ref().filter(|_| !self.is_test_copy)
    }

    /// The folder may be a share that hangs. Then only one thread waits for it, however often this is called.
    pub(crate) async fn last_backup(&self) -> Result<Option<Instant>> {
        let (Some(schedule), now) = (self.backup_schedule().cloned(), self.now()) else { return Ok(None) };
        let listing = async {
            let turn = self.turns.take("backup folder".to_owned()).await;
            spawn_blocking(move || {
                let _turn = turn;
                Ok(schedule.files(now).ok().and_then(|mut files| files.next()).map(|(made_at, _)| made_at))
            })
            .await
        };
        let silent = |_| Problem::Failed { cause: "the backup folder does not answer".to_owned() };
        tokio::time::timeout(FOLDER_TIMEOUT, listing).await.map_err(silent)?
    }

    pub(super) async fn back_up_if_due(&self) -> Result {
        let (last, now) = (self.last_backup().await?, self.now());
        let is_due = |schedule: &&BackupSchedule| last.is_none_or(|made_at| made_at + schedule.interval <= now);
        let Some(schedule) = self.backup_schedule().filter(is_due) else { return Ok(()) };
        self.back_up_to(schedule, now).await.map_err(|error| {
            fs::remove_file(schedule.folder.join(PARTIAL_NAME)).ok();
            tracing::error!("no backup could be written to {}: {error}", schedule.folder.display());
            Problem::ServerFailed.into()
        })
    }

    /// The folder is not created, since a share that is not mounted would then go unnoticed.
    async fn back_up_to(&self, schedule: &BackupSchedule, now: Instant) -> Result<(), BackupError> {
        let partial = schedule.folder.join(PARTIAL_NAME);
        fs::remove_file(&partial).ok();
        let output = private_folder::create_file(&partial)?;
        self.store.back_up(&output, &schedule.encryption, now).await?;
        output.sync_all()?;
        fs::rename(&partial, schedule.folder.join(now.format(FILE_NAME).to_string()))?;
        File::open(&schedule.folder)?.sync_all()?;
        Ok(schedule.files(now)?.skip(schedule.kept).try_for_each(|(_, old)| fs::remove_file(old))?)
    }
}
