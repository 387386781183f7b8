//! Telling the super administrators that something needs them.

use chrono::TimeDelta;
use model::Result;
use model::mail::Topic;
use store::Job;

use crate::mail::mail_job;
use crate::runtime::Service;

impl Service {
    /// Sends nothing if a mail with this key went out within the last day.
    pub(crate) async fn mail_daily(&self, key: &str, topic: &Topic) -> Result {
        let view = self.view().await?;
        let mails = view.mails_to_super_administrators(topic)?;
        let jobs: Vec<Job> = mails.iter().map(|mail| mail_job(mail, view.now)).collect();
        self.node.store.post_notice(key, view.now + TimeDelta::days(1), &jobs, view.now).await?;
        self.node.jobs.wake_for(&jobs);
        Ok(())
    }
}
