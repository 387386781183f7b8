//! The timer for all that waits for a decision. Once a day it sends reminders, and lets requests lapse.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use model::Result;
use model::records::*;
use model::search::Terms;
use serde::{Deserialize, Serialize};
use serde_json::json;
use store::{Job, JobKind};

use crate::runtime::{BATCH, Operation, Service};

/// Reviewers are reminded on the days that lie so many days before the last one.
const DAYS_LEFT: [i64; 3] = [7, 3, 0];

#[derive(Serialize, Deserialize)]
struct Watched {
    /// The last day whose reminders were sent.
    day: Option<NaiveDate>,
}

impl Service {
    /// Returns the payload for the next run.
    pub(crate) async fn watch_decisions(&self, job: &Job) -> Result<serde_json::Value> {
        let (Watched { day }, view) = (job.payload()?, self.view().await?);
        let reviews = view.reviews(&Terms::default())?;
        if reviews.iter().any(|review| review.state != ReviewState::Closed || review.next_on.is_some()) {
            self.node.enqueue(&[Job::new(JobKind::Reviews, "timer", json!({}), view.now)]).await?;
            self.replace_reviewers(&view).await?;
        }
        if day != Some(view.today()) {
            let overdue = view.overdue_requests()?;
            let mut people: BTreeSet<Lmid> = overdue.iter().flat_map(|(_, people)| people).copied().collect();
            let is_due = |review: &&Review| {
                let days_left = review.details.ends_on.map(|last| (last - view.today()).num_days());
                view.takes_decisions(review)
                    && view.day_of(review.created_at) < view.today()
                    && days_left.is_some_and(|days| DAYS_LEFT.contains(&days))
            };
            for review in reviews.into_iter().filter(is_due) {
                people.extend(self.open_items_by_person(&view, review).await?.into_keys());
            }
            // Mail first. After a failure in between, the day's mail is not sent twice.
            self.post_reminders(&view, people).await?;
            for batch in Vec::from_iter(overdue.into_iter().map(|(id, _)| id)).chunks(BATCH) {
                self.write_once(Operation::new("job"), |transaction| transaction.follow_up_requests(batch)).await?;
            }
        }
        Ok(json!(Watched { day: Some(view.today()) }))
    }
}
