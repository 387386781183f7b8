//! Scheduled backups. The files in the folder tell when the next one is due, so a restore changes no schedule.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use chrono::NaiveDateTime;
use model::records::Instant;
use model::{Problem, Result};
use store::BackupError;

use crate::runtime::{BackupSchedule, Node};

const FILE_NAME: &str = "rolebook-%Y%m%dT%H%M%SZ.age";
const PARTIAL_NAME: &str = "rolebook-scheduled.partial";

impl BackupSchedule {
    /// The newest first. Other files in the folder are never touched, nor are those of a clock that was ahead.
    fn files(&self, now: Instant) -> io::Result<Vec<(Instant, PathBuf)>> {
        let mut files = Vec::new();
        for file in fs::read_dir(&self.folder)? {
            let file = file?;
            let made_at = NaiveDateTime::parse_from_str(&file.file_name().to_string_lossy(), FILE_NAME);
            files.extend(made_at.ok().map(|at| (at.and_utc(), file.path())).filter(|(at, _)| *at <= now));
        }
        files.sort_by(|one, other| other.cmp(one));
        Ok(files)
    }

    pub(crate) fn latest(&self, now: Instant) -> Option<Instant> {
        self.files(now).ok()?.first().map(|(made_at, _)| *made_at)
    }
}

impl Node {
    /// A test copy with the original's settings must not push the original's backups out of the folder.
    pub(crate) fn backup_schedule(&self) -> Option<&BackupSchedule> {
        self.options.backups.as_ref().filter(|_| !self.is_test_copy)
    }

    pub(super) async fn back_up_if_due(&self) -> Result {
        let now = self.now();
        let is_due = |schedule: &&BackupSchedule| schedule.latest(now).is_none_or(|at| at + schedule.interval <= now);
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
        Ok(schedule.files(now)?.into_iter().skip(schedule.kept).try_for_each(|(_, old)| fs::remove_file(old))?)
    }
}
