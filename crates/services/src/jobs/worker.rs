//! Taking jobs from the queue and running them. Each kind has its own worker, so a slow kind holds up no other.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use chrono::TimeDelta;
use model::Result;
use model::records::Instant;
use rules::jobs::Affected;
use store::{Claim, JobKind, JobOutcome, LEASE_RENEWAL, NextJobs, OwnQueue};
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::{sleep, timeout};

use super::timers::timers;
use super::{Failure, ShownAs, schedule};
use crate::runtime::{Node, Service, access_jobs, consequences};

/// How soon a worker notices a job that another process has queued.
const POLL_INTERVAL: Duration = Duration::from_secs(15);
/// How soon it does so for a target, where a leaver must not wait.
const COMMIT_POLL_INTERVAL: Duration = Duration::from_millis(500);
pub(super) const RETRY_PAUSE: TimeDelta = TimeDelta::minutes(1);

enum Poll {
    Ran { jobs: usize },
    Idle { until: Option<Instant> },
}

impl Node {
    /// Runs a worker for each kind of job until the future is dropped.
    pub async fn keep_running_jobs(self: Arc<Self>) {
        let mut workers: JoinSet<()> =
            JobKind::SHARED.into_iter().map(|kind| self.clone().keep_working(kind)).collect();
        workers.spawn(self.clone().keep_start_up_cache());
        while let Err(refusal) = self.enqueue_at_start().await {
            tracing::warn!("the timers could not be started, and will be tried again: {refusal}");
            sleep(POLL_INTERVAL).await;
        }
        // Targets and webhooks come and go, and their workers with them.
        let (mut own_workers, mut revision) = (BTreeMap::<JobKind, AbortHandle>::new(), 0);
        loop {
            while workers.try_join_next().is_some() {}
            if let Ok(kinds) = self.own_kinds().await {
                own_workers.extract_if(.., |kind, _| !kinds.contains(kind)).for_each(|(kind, worker)| {
                    worker.abort();
                    self.jobs.clear_failure(kind);
                });
                own_workers.retain(|_, worker| !worker.is_finished());
                // The commit may be another process's, which cannot wake our workers.
                let has_moved_on = std::mem::replace(&mut revision, self.revision()) != revision;
                kinds
                    .iter()
                    .chain(&[JobKind::Feed, JobKind::Logout])
                    .filter(|_| has_moved_on)
                    .for_each(|kind| self.jobs.wake_up(*kind).notify_one());
                for kind in kinds {
                    own_workers.entry(kind).or_insert_with(|| workers.spawn(self.clone().keep_working(kind)));
                }
            }
            sleep(COMMIT_POLL_INTERVAL).await;
        }
    }

    /// Rechecks everyone, because new settings or a new release can change whom a filter matches.
    async fn enqueue_at_start(&self) -> Result {
        let mut jobs = consequences(&Affected::Everyone, &self.directory().await?.started_targets(), self.now());
        jobs.extend(access_jobs(Affected::Everyone, "start", self.now()).into_iter().chain(timers(self.now())));
        self.enqueue(&jobs).await
    }

    async fn own_kinds(&self) -> Result<Vec<JobKind>> {
        let (targets, webhooks) = self.directory().await?.connections();
        let queues =
            targets.into_iter().flat_map(OwnQueue::of_target).chain(webhooks.into_iter().map(OwnQueue::Webhook));
        Ok(queues.map(JobKind::from).collect())
    }

    /// Runs the timers and every due job except mail, and returns when none is left. Tests use this.
    pub async fn run_jobs(self: &Arc<Self>) -> Result {
        self.enqueue(&timers(self.now())).await?;
        // The kinds up to `Dates` run first, because they queue jobs of the next two kinds.
        self.drain(&[
            JobKind::Sources,
            JobKind::Undo,
            JobKind::Reviews,
            JobKind::Dates,
            JobKind::Everyone,
            JobKind::ChangedPeople,
            // Again, since a changed person may have woken it.
            JobKind::Dates,
            JobKind::Erasure,
            JobKind::Reports,
            JobKind::Keys,
            JobKind::Chain,
            JobKind::Backups,
            JobKind::Cleanup,
            JobKind::Logout,
            JobKind::Feed,
            JobKind::Connections,
            JobKind::Forgetting,
        ])
        .await;
        // Twice, since a reconciliation queues deliveries.
        let own_kinds = self.own_kinds().await?;
        self.drain(&own_kinds.repeat(2)).await;
        // Last, so that a review learns what the targets have confirmed.
        self.drain(&[JobKind::Decisions, JobKind::Reviews]).await;
        Ok(())
    }

    /// Delivers all mail that is due, and returns when none is left.
    pub async fn deliver_mail(self: &Arc<Self>) {
        self.drain(&[JobKind::LinkMail, JobKind::NoticeMail, JobKind::RejectedMail]).await;
    }

    async fn drain(self: &Arc<Self>, kinds: &[JobKind]) {
        for kind in kinds {
            while let Poll::Ran { .. } = self.run_next_batch(*kind).await {}
        }
    }

    async fn keep_working(self: Arc<Self>, kind: JobKind) {
        let schedule = schedule(kind);
        loop {
            match self.run_next_batch(kind).await {
                Poll::Ran { jobs } if jobs == schedule.batch => continue,
                Poll::Ran { .. } => {}
                Poll::Idle { until } => {
                    let pause = until.map_or(POLL_INTERVAL, |until| (until - self.now()).to_std().unwrap_or_default());
                    timeout(pause.min(POLL_INTERVAL), self.jobs.wake_up(kind).notified()).await.ok();
                }
            }
            sleep(schedule.delay).await;
        }
    }

    async fn run_next_batch(self: &Arc<Self>, kind: JobKind) -> Poll {
        let schedule = schedule(kind);
        let turn = async {
            match self.store.claim_jobs(kind, schedule.batch, self.now()).await.shown_as(schedule.shown_as)? {
                NextJobs::Claimed(claim) => self.run_claimed(kind, claim).await,
                NextJobs::Idle { until, is_any_retried } => {
                    // Only a clock that was set back explains such a due time, so do not wait for it.
                    let limit = self.now() + schedule.longest_pause * 2;
                    if until.is_some_and(|until| until > limit)
                        && self.store.bring_jobs_forward(kind, limit, self.now()).await.shown_as(schedule.shown_as)?
                    {
                        return Ok(Poll::Ran { jobs: 0 });
                    }
                    if !is_any_retried {
                        self.jobs.clear_failure(kind);
                    }
                    Ok(Poll::Idle { until })
                }
            }
        };
        turn.await.unwrap_or_else(|failure| {
            self.report(kind, &failure);
            Poll::Idle { until: None }
        })
    }

    /// Fails only if the queue itself fails. A failed job is postponed, so that the jobs behind it can run.
    async fn run_claimed(self: &Arc<Self>, kind: JobKind, claim: Claim) -> Result<Poll, Failure> {
        let (service, jobs) = (Service::operator(self).as_job(), claim.jobs.len());
        let outcome = tokio::select! {
            // Boxed, since the future of all kinds together would make each caller's stack frame large.
            outcome = Box::pin(service.run(&claim.jobs)) => outcome,
            never = self.keep_renewing(&claim) => match never {},
        };
        // The success of a new job says nothing about another one that is waiting for its retry.
        if outcome.is_ok() && claim.jobs.iter().any(|job| !job.failure.is_empty()) {
            self.jobs.clear_failure(kind);
        }
        let outcome = outcome.unwrap_or_else(|failure| {
            self.report(kind, &failure);
            // Store only the error code, because the message may quote personal data.
            JobOutcome::Retry { due_at: self.now() + RETRY_PAUSE, failure: failure.refusal.problem.code() }
        });
        self.store.finish_jobs(claim, outcome).await.shown_as(schedule(kind).shown_as).map(|()| Poll::Ran { jobs })
    }

    async fn keep_renewing(&self, claim: &Claim) -> std::convert::Infallible {
        loop {
            sleep(LEASE_RENEWAL).await;
            // If this keeps failing, the lease runs out and another node repeats the work, which does no harm.
            self.store.renew_claim(claim, self.now()).await.ok();
        }
    }

    fn report(&self, kind: JobKind, Failure { shown_as, refusal }: &Failure) {
        tracing::warn!(job = ?shown_as, "a job failed, and will be tried again: {refusal}");
        self.jobs.note_failure(kind, *shown_as, self.now());
    }
}
