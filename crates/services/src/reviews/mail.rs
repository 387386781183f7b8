//! Telling reviewers of a review, and reminding people of all that waits for them.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use model::mail::{Mail, Topic};
use model::records::*;
use model::{Principal, Result};
use rules::View;

use crate::mail::mail_job;
use crate::runtime::{Operation, Service};

impl Service {
    pub(super) async fn send_review_mail(&self, view: &View, review: &Review) -> Result {
        let Some((due, ends_on)) = review.mail_due.zip(review.details.ends_on) else { return Ok(()) };
        match due {
            ReviewMail::Reminder => {
                self.post_reminders(view, self.open_items_by_person(view, review).await?.into_keys().collect()).await?
            }
            ReviewMail::Announcement => self.announce_review(view, review, ends_on).await?,
        }
        self.write_once(Operation::new("job"), |transaction| transaction.note_review_mail(review.id, due)).await?;
        // A reassignment in between has found the mail still due, and so has not asked for another.
        self.announce_review(view, review, ends_on).await
    }

    /// Mails those with open items who have not heard of the review yet.
    async fn announce_review(&self, view: &View, review: &Review, ends_on: chrono::NaiveDate) -> Result {
        let waiting = self.open_items_by_person(view, review).await?;
        let key = |lmid: &Lmid| format!("review {} {lmid}", review.id);
        let posted = self.node.store.posted_notices(&Vec::from_iter(waiting.keys().map(key)), view.now).await?;
        for (lmid, items) in waiting.into_iter().filter(|(lmid, _)| !posted.contains(&key(lmid))) {
            let topic = Topic::ReviewStarted { name: review.details.name.clone(), items, ends_on };
            self.post_notice(view, &key(&lmid), view.start_of(ends_on) + TimeDelta::days(1), lmid, topic).await?;
        }
        Ok(())
    }

    /// How many of a review's items wait for each reviewer and deputy.
    pub(crate) async fn open_items_by_person(&self, view: &View, review: &Review) -> Result<BTreeMap<Lmid, usize>> {
        let (mut by_reviewer, mut by_person) = (BTreeMap::<Option<Lmid>, usize>::new(), BTreeMap::new());
        for share in self.node.store.shares(review.id).await?.into_iter().filter(|share| share.tally.open > 0) {
            *by_reviewer.entry(share.reviewer).or_default() += share.tally.open;
        }
        for (reviewer, open) in by_reviewer {
            for person in view.people_reviewing_for(review, reviewer)? {
                *by_person.entry(person.lmid).or_default() += open;
            }
        }
        Ok(by_person)
    }

    /// Mails each of these people how much waits for them, unless they were reminded today.
    pub(crate) async fn post_reminders(&self, view: &View, people: BTreeSet<Lmid>) -> Result {
        let tomorrow = view.today().succ_opt().map_or(view.now, |day| view.start_of(day));
        for lmid in people {
            let Ok(own) = self.acting_as(Principal::Person(lmid)).view().await else { continue };
            let (requests, tasks) = (own.requests_to_decide().len(), self.review_tasks(&own).await?);
            let topic = Topic::DecisionsWaiting { requests, items: tasks.iter().map(|task| task.open).sum() };
            if requests > 0 || !tasks.is_empty() {
                self.post_notice(view, &format!("decisions {lmid}"), tomorrow, lmid, topic).await?;
            }
        }
        Ok(())
    }

    async fn post_notice(&self, view: &View, key: &str, until: Instant, lmid: Lmid, topic: Topic) -> Result {
        let Some(mail) = view.person(lmid).ok().and_then(|entry| Mail::to(&entry.person, topic)) else { return Ok(()) };
        let jobs = [mail_job(&mail, view.now)];
        self.node.store.post_notice(key, until, &jobs, view.now).await?;
        self.node.jobs.wake_for(&jobs);
        Ok(())
    }
}
