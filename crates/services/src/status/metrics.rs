//! The numbers that a monitoring system collects.

use model::records::Kind;
use model::{Decision, Permission};

use crate::runtime::Service;

pub struct Figures {
    pub objects: Vec<(Kind, usize)>,
    pub revision: u64,
    pub waiting_mail: usize,
    pub failed_jobs: usize,
}

impl Service {
    pub async fn figures(&self) -> Decision<Figures> {
        let view = self.view_for(Permission::AllPeople).await?;
        Ok(Figures {
            objects: view.sizes()?,
            revision: view.revision(),
            waiting_mail: self.node.mail_status().await?.waiting,
            failed_jobs: self.node.failed_jobs.lock().await.len(),
        })
    }
}
