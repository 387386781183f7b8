//! The status page: totals, running and failed jobs, queued mail and recent activity.

mod alerts;
mod connections;
mod lacks;
mod metrics;

use api::Nothing;
use api::status::*;
use async_trait::async_trait;
use chrono::TimeDelta;
pub use metrics::DirectoryMetrics;
use model::Result;
use model::records::{BusinessRole, Kind};
use model::search::Terms;

use crate::present;
use crate::runtime::Service;

#[async_trait]
impl Statuses for Service {
    async fn get(&self, _: Nothing) -> Result<StatusView> {
        let view = self.view().await?;
        let totals = view.totals()?;
        let running = |business_role: &BusinessRole| {
            Some(RunningJob {
                business_role: present::link(&view, Kind::BusinessRole, business_role.id)?,
                percent: business_role.progress?.percent(),
            })
        };
        let running_jobs = view.business_roles(&Terms::default())?.into_iter().filter_map(running).collect();
        let (database, data_format) = self.node.store.describe().await?;
        // One extra day, because the first day may begin earlier in the reader's time zone.
        let since = view.now - TimeDelta::days(ACTIVITY_DAYS + 1);
        Ok(StatusView {
            totals,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            database,
            data_format,
            revision: view.revision(),
            running_jobs,
            failed_jobs: self.node.jobs.failed(),
            mail: self.node.mail_status().await?,
            sources: self.source_alerts(&view).await?,
            connections: self.connection_statuses(&view).await?,
            lacks_secret_key: !self.node.store.seals(),
            lacks: self.node.lacks(&view),
            last_backup: self.node.last_backup(),
            changes: self.node.store.changes_by_quarter(since).await?,
        })
    }
}
