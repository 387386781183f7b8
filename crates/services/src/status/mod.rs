//! The status page: totals, running and failed jobs, queued mail and recent activity.

mod alerts;
mod connections;
mod lacks;
mod metrics;

use std::sync::Arc;

use api::Nothing;
use api::status::*;
use async_trait::async_trait;
use chrono::TimeDelta;
pub use metrics::DirectoryMetrics;
use model::Result;
use model::records::{BusinessRole, Kind};
use model::search::Terms;
use rules::View;

use crate::present;
use crate::runtime::{Node, Service, spawn_blocking};

impl Node {
    pub(crate) async fn take_census(&self, view: View) -> Result {
        *self.census.lock().await = Some(Arc::new(spawn_blocking(move || view.census()).await?));
        Ok(())
    }
}

#[async_trait]
impl Statuses for Service {
    async fn get(&self, _: Nothing) -> Result<StatusView> {
        let view = self.view().await?;
        let (census, counted) = (self.node.census.lock().await.clone(), view.clone());
        let totals = self.node.scan(move || counted.totals(census.as_deref())).await?;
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
        let last_backup = self.node.last_backup().await.unwrap_or_default();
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
            lacks: self.node.lacks(&view, last_backup),
            last_backup,
            changes: self.node.store.changes_by_quarter(since).await?,
        })
    }
}
