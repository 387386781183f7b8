//! What the clock starts at targets and webhooks, and removing what a deleted one leaves behind.

use api::status::ConnectionStatus;
use chrono::TimeDelta;
use model::Result;
use model::mail::Topic;
use model::records::{TargetId, TargetState};
use rules::View;
use store::{Job, JobOutcome};

use super::timers::INTERVAL;
use crate::mail::mail_job;
use crate::runtime::{Forgotten, Service};

const LASTING: TimeDelta = TimeDelta::hours(1);
const BETWEEN_MAILS: TimeDelta = TimeDelta::days(1);

impl Service {
    pub(super) async fn watch_connections(&self) -> Result<JobOutcome> {
        let view = self.view().await?;
        for target in view.targets()?.filter(|target| target.state == TargetState::Active) {
            self.start_due_work(target).await?;
        }
        for status in self.connection_statuses(&view).await? {
            self.mail_if_stuck(&view, status).await?;
        }
        Ok(self.again_in(INTERVAL))
    }

    async fn mail_if_stuck(&self, view: &View, status: ConnectionStatus) -> Result {
        let ConnectionStatus { connection, is_paused, backlog } = status;
        let is_stuck = !is_paused && backlog.is_stuck();
        // Held removals are mailed at once, since they wait for nothing but the reader.
        let since = backlog.oldest.filter(|since| is_stuck && (backlog.held > 0 || *since + LASTING <= view.now));
        let Some(since) = since else { return Ok(()) };
        let path = format!("/{}s/{}", connection.kind.name(), connection.id);
        let key = format!("{path} {}", backlog.held > 0);
        let mails = view.mails_to_super_administrators(&Topic::DeliveryStuck { name: connection.name, path, since })?;
        let jobs: Vec<Job> = mails.iter().map(|mail| mail_job(mail, view.now)).collect();
        self.node.store.post_notice(&key, view.now + BETWEEN_MAILS, &jobs, view.now).await?;
        self.node.jobs.wake_for(&jobs);
        Ok(())
    }

    pub(super) async fn forget_connection(&self, job: &Job) -> Result<JobOutcome> {
        let Forgotten { connection } = job.payload()?;
        // A delivery that is under way would store its accounts again.
        let lock = self.node.lock_connection(connection).await?;
        self.node.store.forget_connection(connection).await?;
        self.node.connectors.lock().await.remove(&TargetId(connection));
        lock.release().await;
        Ok(JobOutcome::Done)
    }
}
