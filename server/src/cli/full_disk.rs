//! Recovery from a full disk. The embedded database has to be reopened, which needs a new process.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;

use services::Database;

use super::{Failure, Settings};

const INTERVAL: Duration = Duration::from_secs(2);
/// The free space required in addition to room for the database's log and one flush of it.
const MARGIN: usize = 8 << 20;

/// Returns once the disk has been full and has free space again.
pub async fn has_passed(store: &Database, settings: &Settings) {
    while !store.is_disk_full() {
        tokio::time::sleep(INTERVAL).await;
    }
    tracing::error!("{}: the disk is full, so nothing can be changed until there is room", settings.place());
    let probe = settings.control_folder().join("probe");
    loop {
        let written = tokio::fs::write(&probe, vec![1; 2 * settings.write_buffer + MARGIN]).await;
        tokio::fs::remove_file(&probe).await.ok();
        if written.is_ok() {
            return tracing::warn!("the disk has room again, so the server starts anew");
        }
        tokio::time::sleep(INTERVAL).await;
    }
}

/// Restarts the program with the same process id and arguments. Returns only on failure.
pub fn start_anew() -> Failure {
    let error = match std::env::current_exe() {
        Ok(binary) => Command::new(binary).args(std::env::args_os().skip(1)).exec(),
        Err(error) => error,
    };
    Failure::during("start anew")(error)
}
