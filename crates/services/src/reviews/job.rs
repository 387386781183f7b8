//! The job that takes reviews forward. What is due follows from what is stored, so it can stop anywhere and run again.

use chrono::TimeDelta;
use model::Result;
use model::records::*;
use model::review_items::Tally;
use model::search::Terms;
use rules::View;
use serde_json::json;
use store::{Job, JobKind};

use super::writing::{Reading, SHEETS_PER_COMMIT, sheets_of};
use crate::runtime::{Operation, Service, spawn_blocking};

/// A target usually confirms within seconds, which is sooner than the timer comes.
const SECOND_LOOK: TimeDelta = TimeDelta::seconds(2);

fn job() -> Operation {
    Operation::new("job")
}

impl Service {
    /// One review that fails holds up no other.
    pub(crate) async fn advance_reviews(&self) -> Result {
        let view = self.view().await?;
        for review in view.reviews(&Terms::default())? {
            if review.next_on.is_some_and(|day| day <= view.today()) && !self.node.is_test_copy {
                self.write_once(job(), |transaction| transaction.repeat_review(review.id)).await?;
            }
        }
        let (view, mut outcome) = (self.view().await?, Ok(()));
        for review in view.reviews(&Terms::default())?.into_iter().filter(|review| review.state != ReviewState::Closed)
        {
            outcome = outcome.and(self.advance_review(review.id).await);
        }
        outcome
    }

    async fn advance_review(&self, id: ReviewId) -> Result {
        if self.view().await?.review(id)?.state == ReviewState::Starting {
            self.take_items(id).await?;
        }
        self.change_state(id).await?;
        let view = self.view().await?;
        let review = view.review(id)?;
        self.send_review_mail(&view, review).await?;
        if review.state == ReviewState::Closing {
            self.decide_unanswered(id, usize::MAX).await?;
        }
        if self.follow_removals(id).await? {
            let due_at = self.now() + SECOND_LOOK;
            self.node
                .enqueue(&[Job::new(JobKind::Reviews, &format!("again {}", due_at.timestamp()), json!({}), due_at)])
                .await?;
        }
        self.change_state(id).await
    }

    /// After a kill it begins anew, so that all items are from one instant.
    async fn take_items(&self, id: ReviewId) -> Result {
        let attempt = self.write_once(job(), |transaction| transaction.begin_taking(id)).await?;
        let view = self.view().await?;
        self.node.store.clear_starting_review(id).await?;
        let unknown = self.unknown_access(&view, &view.review(id)?.details, false).await?;
        let taking = spawn_blocking(move || view.take_review(id, &unknown)).await?;
        for first in (0..taking.sheet_count().max(1)).step_by(SHEETS_PER_COMMIT) {
            let sheets = first..first + SHEETS_PER_COMMIT;
            self.write_once(job(), |transaction| transaction.store_taken(id, attempt, &taking, sheets.clone())).await?;
        }
        Ok(())
    }

    async fn change_state(&self, id: ReviewId) -> Result {
        let view = self.view().await?;
        // Counting is slow, so it is left out for a review that would stay as it is even with everything answered.
        if view.next_state(view.review(id)?, Tally::default()).is_none() {
            return Ok(());
        }
        self.write_review(job(), Reading::Tally(id), |transaction, stored| transaction.advance_review(id, stored.tally))
            .await
    }

    /// Decides what was unanswered at a review's end, stopping after `commits` commits.
    pub async fn decide_unanswered(&self, id: ReviewId, mut commits: usize) -> Result {
        let open = self.node.store.shares(id).await?.into_iter().filter(|share| share.tally.open > 0);
        for batch in sheets_of(open).chunks(SHEETS_PER_COMMIT) {
            let mut has_more = true;
            while has_more && commits > 0 {
                commits -= 1;
                has_more = self
                    .write_review(job(), Reading::Sheets(batch), |transaction, stored| {
                        transaction.decide_unanswered(&stored.sheets)
                    })
                    .await?;
            }
        }
        Ok(())
    }

    pub(crate) async fn replace_reviewers(&self, view: &View) -> Result {
        let mut orphaned = self.node.store.all_waiting_shares().await?;
        orphaned.retain(|share| share.reviewer.is_some_and(|reviewer| !view.can_review_in_person(reviewer)));
        for batch in sheets_of(orphaned).chunks(SHEETS_PER_COMMIT) {
            self.write_review(job(), Reading::Sheets(batch), |transaction, stored| {
                transaction.replace_reviewers(&stored.sheets)
            })
            .await?;
        }
        Ok(())
    }

    pub(crate) async fn erase_from_reviews(&self, person: Lmid) -> Result {
        for batch in self.node.store.sheets_with_text_of(person).await?.chunks(SHEETS_PER_COMMIT) {
            self.write_review(job(), Reading::Sheets(batch), |transaction, stored| {
                transaction.erase_from_sheets(&stored.sheets)
            })
            .await?;
        }
        Ok(())
    }
}
