//! The recurring jobs: watching dates, rotating keys, and cleaning up.

use chrono::TimeDelta;
use model::Result;
use model::records::Instant;
use serde::{Deserialize, Serialize};
use serde_json::json;
use store::{Job, JobKind, JobOutcome};

use crate::runtime::{IDEMPOTENCY_LIFETIME, Service, access_jobs, consequences};

const KEY: &str = "timer";
const EVENT_LIFETIME: TimeDelta = TimeDelta::days(30);
pub(super) const INTERVAL: TimeDelta = TimeDelta::minutes(1);
pub(super) const KEYS_INTERVAL: TimeDelta = TimeDelta::hours(1);
/// The minimum time between runs, so that dates close together are handled in one run.
const SHORTEST_PAUSE: TimeDelta = TimeDelta::seconds(1);

#[derive(Serialize, Deserialize)]
struct Watched {
    /// Every date up to this instant has been dealt with.
    until: Instant,
}

/// The recurring jobs. Queueing one that already exists makes it due now, and keeps its saved payload.
pub(super) fn timers(now: Instant) -> [Job; 9] {
    [
        Job::new(JobKind::Chain, KEY, json!({}), now),
        Job::new(JobKind::Backups, KEY, json!({}), now),
        Job::new(JobKind::Sources, KEY, json!({}), now),
        Job::new(JobKind::Decisions, KEY, json!({}), now),
        Job::new(JobKind::Reports, KEY, json!({}), now),
        Job::new(JobKind::Connections, KEY, json!({}), now),
        Job::new(JobKind::Dates, KEY, Watched { until: now }, now),
        Job::new(JobKind::Keys, KEY, json!({}), now),
        Job::new(JobKind::Cleanup, KEY, json!({}), now),
    ]
}

impl Service {
    /// Runs when the next date passes, and at least every minute in case an earlier date has been saved since.
    pub(super) async fn watch_dates(&self, job: &Job) -> Result<JobOutcome> {
        let (Watched { until: since }, view) = (job.payload()?, self.view().await?);
        let now = view.now;
        let affected = view.affected_by_dates(since)?;
        let mut jobs = consequences(&affected, &self.node.directory().await?.started_targets(), now);
        jobs.extend(access_jobs(affected, &format!("dates {since} to {now}"), now));
        if !jobs.is_empty() {
            self.node.enqueue(&jobs).await?;
        }
        self.record_ends(&[], &view.lapsed_units()?).await?;
        let due_at = view.next_date().unwrap_or(now + INTERVAL).clamp(now + SHORTEST_PAUSE, now + INTERVAL);
        Ok(JobOutcome::Continue { due_at, payload: json!(Watched { until: now }) })
    }

    /// Wakes the timer if a date has just been saved that passes before its next run.
    pub(super) async fn watch_near_date(&self) -> Result {
        let view = self.view().await?;
        if view.next_date().is_some_and(|date| date < view.now + INTERVAL) {
            self.node.enqueue(&[Job::new(JobKind::Dates, KEY, Watched { until: view.now }, view.now)]).await?;
        }
        Ok(())
    }

    pub(super) async fn watch_keys(&self) -> Result<JobOutcome> {
        self.rotate_old_keys().await.map(|()| self.again_in(KEYS_INTERVAL))
    }

    pub(super) async fn watch_chain(&self) -> Result<JobOutcome> {
        self.node.store.complete_chain().await?;
        self.post_proof_if_due().await.map(|()| self.again_in(INTERVAL))
    }

    pub(super) async fn clean_up(&self) -> Result<JobOutcome> {
        self.node.remove_files_of_erased(&self.view().await?)?;
        let (store, now) = (&self.node.store, self.now());
        store.delete_sessions_unseen_since(now - self.node.options.session_idle).await?;
        store.delete_idempotency_records_before(now - IDEMPOTENCY_LIFETIME).await?;
        store.delete_expired(now).await?;
        store.delete_events_before(now - EVENT_LIFETIME).await?;
        store.delete_lapsed_failures(now).await?;
        self.node.history_index.forget_erased(store).await?;
        self.node.take_census(self.view().await?).await?;
        Ok(self.again_in(INTERVAL))
    }

    pub(super) fn again_in(&self, pause: TimeDelta) -> JobOutcome {
        JobOutcome::Continue { due_at: self.now() + pause, payload: json!({}) }
    }
}
