//! A review and its reviewers, as the API shows them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use api::Link;
use api::decisions::ReviewTask;
use api::reviews::{ReviewView, ReviewerRow};
use chrono::NaiveDate;
use model::Result;
use model::records::*;
use model::review_items::Tally;
use rules::View;

use crate::present;
use crate::runtime::Service;

impl Service {
    pub(super) async fn review_view(&self, view: &View, review: &Review) -> Result<ReviewView> {
        let tally = match review.tally {
            Some(tally) => tally,
            None => self.node.store.tally(review.id).await?,
        };
        let details = &review.details;
        let people = details.people.union(&details.reviewers).map(|lmid| present::party(view, *lmid));
        let objects = review.scope_names.iter().cloned().map(|(kind, id, name)| Link { kind, id, name });
        Ok(ReviewView {
            id: review.id,
            details: details.clone(),
            names: people.chain(objects).collect(),
            state: review.state,
            started_by: review.started_by.map(|lmid| present::party(view, lmid)),
            started_at: review.created_at,
            class_limit: review.class_limit,
            next_on: review.next_on,
            ended_at: review.ended_at,
            ended_by: review.ended_by.map(|lmid| present::party(view, lmid)),
            is_cancelled: review.is_cancelled,
            closed_at: review.closed_at,
            tally,
        })
    }

    /// The reviews in which items wait for the view's actor. Those that end first come first.
    pub(crate) async fn review_tasks(&self, view: &View) -> Result<Vec<ReviewTask>> {
        let mut tasks: BTreeMap<(Option<NaiveDate>, ReviewId), ReviewTask> = BTreeMap::new();
        for share in self.node.store.shares_waiting_for(&view.own_reviewers()).await? {
            let Ok((review, reviewers)) = view.review_as_reviewer(share.sheet.review) else { continue };
            if view.takes_decisions(review) && reviewers.contains(&share.reviewer) {
                let (id, ReviewDetails { name, ends_on, unanswered, .. }) = (review.id, &review.details);
                let task =
                    || ReviewTask { id, name: name.clone(), ends_on: *ends_on, unanswered: *unanswered, open: 0 };
                tasks.entry((*ends_on, id)).or_insert_with(task).open += share.tally.open;
            }
        }
        Ok(tasks.into_values().collect())
    }
}

pub(super) fn reviewer_rows(view: &View, tallies: impl IntoIterator<Item = (Option<Lmid>, Tally)>) -> Vec<ReviewerRow> {
    let row = |(reviewer, tally): (Option<Lmid>, Tally)| ReviewerRow {
        reviewer: reviewer.map(|lmid| present::party(view, lmid)),
        tally,
    };
    let mut rows: Vec<ReviewerRow> = tallies.into_iter().map(row).collect();
    rows.sort_by_key(|row| Reverse(row.tally.open));
    rows
}
