//! Background work. No rule depends on it: limits and ends hold whether a job has run or not.

mod mail;

use std::sync::Arc;
use std::time::Duration;

use api::status::Job;
use model::history::Channel;
use model::{Refusal, Result};
use rules::jobs::Upkeep;

use crate::mail::letter;
use crate::runtime::{BATCH, IDEMPOTENCY_LIFETIME, Node, Operation, Service, spawn_blocking};

const INTERVAL: Duration = Duration::from_secs(60);
/// The node that is at work may have started before our latest change.
const INTERVAL_WHILE_TAKEN: Duration = Duration::from_secs(2);

impl Node {
    /// Runs the jobs at once, after each change that may have left work, and every minute.
    pub async fn keep_running_jobs(self: Arc<Self>) {
        loop {
            let pause = if self.run_jobs().await { INTERVAL } else { INTERVAL_WHILE_TAKEN };
            tokio::time::timeout(pause, self.work_waits.notified()).await.ok();
        }
    }

    /// False if another node is running them.
    pub async fn run_jobs(self: &Arc<Self>) -> bool {
        match self.store.lease("jobs", &self.options.clock).await {
            Ok(None) => return false,
            Ok(Some(lease)) => {
                self.run_each_job().await;
                lease.release().await;
            }
            Err(error) => self.run_job(Job::BusinessRoles, std::future::ready(Err(error.into()))).await,
        }
        true
    }

    async fn run_each_job(self: &Arc<Self>) {
        let service = Service::operator(self).as_job();
        let mut upkeep = service.upkeep().await;
        let due = async { service.apply_in_batches(upkeep.as_ref().map_err(Refusal::clone)?, usize::MAX).await };
        self.run_job(Job::BusinessRoles, due).await;
        // One look at everyone serves all jobs, unless the first has changed people.
        if upkeep.as_ref().is_ok_and(|upkeep| !upkeep.awaiting_business_roles.is_empty()) {
            upkeep = service.upkeep().await;
        }
        let upkeep = upkeep.as_ref().map_err(Refusal::clone);
        self.run_job(Job::Ends, async { service.record_ends(upkeep.clone()?).await }).await;
        self.run_job(Job::Reminders, async { service.remind(upkeep.clone()?).await }).await;
        self.run_job(Job::Keys, service.rotate_old_keys()).await;
        self.run_job(Job::TidyingUp, async { service.tidy_up(upkeep.clone()?).await }).await;
    }

    pub(crate) async fn run_job(&self, job: Job, work: impl Future<Output = Result>) {
        let outcome = work.await;
        let mut failed = self.failed_jobs.lock().await;
        match outcome {
            Ok(()) => failed.retain(|other, _| *other != job),
            Err(refusal) => {
                tracing::warn!(?job, "a job failed, and will be tried again: {refusal}");
                failed.entry(job).or_insert(self.now());
            }
        }
    }
}

impl Service {
    pub fn as_job(&self) -> Self {
        Self { channel: Channel::Job, ..self.clone() }
    }

    pub(crate) async fn upkeep(&self) -> Result<Upkeep> {
        let view = self.view().await?;
        spawn_blocking(move || view.upkeep()).await
    }

    /// Takes changed business roles to the people, in at most so many commits.
    pub async fn apply_business_roles(&self, commits: usize) -> Result {
        self.apply_in_batches(&self.upkeep().await?, commits).await
    }

    async fn apply_in_batches(&self, upkeep: &Upkeep, commits: usize) -> Result {
        let mut remaining = upkeep.awaiting_business_roles.len();
        // A change that concerns nobody has to be finished too.
        let nobody = (remaining == 0 && !upkeep.changed.is_empty()).then_some([].as_slice());
        for batch in upkeep.awaiting_business_roles.chunks(BATCH).chain(nobody).take(commits) {
            remaining -= batch.len();
            self.write_idempotent(Operation::new("job"), |transaction| {
                transaction.apply_business_roles_to_batch(upkeep, batch, remaining)
            })
            .await?;
        }
        Ok(())
    }

    async fn remind(&self, upkeep: &Upkeep) -> Result {
        let store = &self.node.store;
        for reminder in store.without_sent(upkeep.reminders.clone()).await? {
            store.post_reminder(&reminder, &letter(&reminder.mail, self.now())).await?;
            self.node.mail_waits.notify_one();
        }
        Ok(())
    }

    async fn tidy_up(&self, upkeep: &Upkeep) -> Result {
        for batch in upkeep.abandoned.chunks(BATCH) {
            self.write_idempotent(Operation::new("job"), |transaction| transaction.erase_abandoned(batch)).await?;
        }
        self.node.remove_files_of_erased(&self.view().await?)?;
        let (store, now) = (&self.node.store, self.now());
        store.delete_sessions_unseen_since(now - self.node.options.session_idle).await?;
        store.delete_idempotency_records_before(now - IDEMPOTENCY_LIFETIME).await?;
        store.delete_expired(now).await?;
        Ok(store.delete_lapsed_failures(now).await?)
    }

    pub(crate) async fn record_ends(&self, Upkeep { expired, lapsed, .. }: &Upkeep) -> Result {
        for batch in expired.chunks(BATCH) {
            self.write_idempotent(Operation::new("job"), |transaction| transaction.record_ends(batch, &[])).await?;
        }
        for batch in lapsed.chunks(BATCH) {
            self.write_idempotent(Operation::new("job"), |transaction| transaction.record_ends(&[], batch)).await?;
        }
        Ok(())
    }
}
