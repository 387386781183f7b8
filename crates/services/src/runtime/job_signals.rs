//! A node's in-memory state for the job queue: signals that wake its workers, and the current failures.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use api::status::{self, FailedJob};
use model::records::Instant;
use store::{Job, JobKind};
use tokio::sync::Notify;

#[derive(Default)]
pub(crate) struct JobSignals {
    wake_ups: Mutex<BTreeMap<JobKind, Arc<Notify>>>,
    /// The kinds whose latest run on this node failed.
    failures: Mutex<BTreeMap<JobKind, FailedJob>>,
}

impl JobSignals {
    pub fn wake_up(&self, kind: JobKind) -> Arc<Notify> {
        self.wake_ups.lock().unwrap_or_else(PoisonError::into_inner).entry(kind).or_default().clone()
    }

    /// Wakes this node's workers for jobs that were just stored. Other nodes find them by polling.
    pub fn wake_for(&self, jobs: &[Job]) {
        jobs.iter().for_each(|job| self.wake_up(job.kind).notify_one());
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
