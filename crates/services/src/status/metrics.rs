//! The numbers that a monitoring system collects.

use api::status::ConnectionStatus;
use model::records::{Instant, Kind};
use model::{Permission, Result};

use crate::runtime::Service;

pub struct DirectoryMetrics {
    pub objects: Vec<(Kind, usize)>,
    pub revision: u64,
    pub waiting_mail: usize,
    pub failed_jobs: usize,
    pub connections: Vec<ConnectionStatus>,
    pub last_backup: Option<Instant>,
    pub now: Instant,
}

impl Service {
    pub async fn directory_metrics(&self) -> Result<DirectoryMetrics> {
        let view = self.view_for(Permission::AllPeople).await?;
        Ok(DirectoryMetrics {
            objects: view.sizes()?,
            revision: view.revision(),
            waiting_mail: self.node.mail_status().await?.waiting,
            failed_jobs: self.node.jobs.failed().len(),
            connections: self.connection_statuses(&view).await?,
            last_backup: self.node.last_backup().await.unwrap_or_default(),
            now: view.now,
        })
    }
}
