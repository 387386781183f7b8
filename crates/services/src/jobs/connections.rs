//! What the clock starts at targets and webhooks, and removing what a deleted one leaves behind.

use api::status::ConnectionStatus;
use chrono::TimeDelta;
use model::Result;
use model::mail::Topic;
use model::records::{TargetId, TargetState};
use store::{Job, JobOutcome};

use super::timers::INTERVAL;
use crate::runtime::{Forgotten, Service};

const LASTING: TimeDelta = TimeDelta::hours(1);

impl Service {
    pub(super) async fn watch_connections(&self) -> Result<JobOutcome> {
        let view = self.view().await?;
        for target in view.targets()?.filter(|target| target.state == TargetState::Active) {
            self.start_due_work(target).await?;
        }
        for status in self.connection_statuses(&view).await? {
            self.mail_if_stuck(status).await?;
        }
        Ok(self.again_in(INTERVAL))
    }

    async fn mail_if_stuck(&self, status: ConnectionStatus) -> Result {
        let ConnectionStatus { connection, is_paused, backlog } = status;
        let is_stuck = !is_paused && backlog.is_stuck();
        // Held removals are mailed at once, since they wait for nothing but the reader.
        let since = backlog.oldest.filter(|since| is_stuck && (backlog.held > 0 || *since + LASTING <= self.now()));
        let Some(since) = since else { return Ok(()) };
        let path = format!("/{}s/{}", connection.kind.name(), connection.id);
        let key = format!("{path} {}", backlog.held > 0);
        self.mail_daily(&key, &Topic::DeliveryStuck { name: connection.name, path, since }).await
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
