//! A node's in-memory state for the job queue: signals that wake its workers, and the current failures.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use api::status::{self, FailedJob};
use model::records::Instant;
use store::{Job, JobKind};
use tokio::sync::Notify;

pub(crate) struct JobSignals {
    wake_ups: BTreeMap<JobKind, Notify>,
    /// The kinds whose latest run on this node failed.
    failures: Mutex<BTreeMap<JobKind, FailedJob>>,
}

impl JobSignals {
    pub fn new() -> Self {
        Self { wake_ups: JobKind::ALL.map(|kind| (kind, Notify::new())).into(), failures: Mutex::default() }
    }

    /// Wakes this node's workers for jobs that were just stored. Other nodes find them by polling.
    pub fn wake_for(&self, jobs: &[Job]) {
        jobs.iter().filter_map(|job| self.wake_ups.get(&job.kind)).for_each(Notify::notify_one);
    }

    pub async fn woken(&self, kind: JobKind) {
        if let Some(wake_up) = self.wake_ups.get(&kind) {
            wake_up.notified().await;
        }
    }

    pub fn note_failure(&self, kind: JobKind, job: status::Job, now: Instant) {
        self.failures().entry(kind).or_insert(FailedJob { job, since: now }).job = job;
    }

    pub fn clear_failure(&self, kind: JobKind) {
        self.failures().remove(&kind);
    }

    /// The failing jobs. If several kinds share a name, the name is listed once, with its earliest failure.
    pub fn failed(&self) -> Vec<FailedJob> {
        let mut failed: Vec<FailedJob> = self.failures().values().cloned().collect();
        failed.sort_by_key(|failure| (failure.job, failure.since));
        failed.dedup_by_key(|failure| failure.job);
        failed
    }

    fn failures(&self) -> MutexGuard<'_, BTreeMap<JobKind, FailedJob>> {
        self.failures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
