//! The feed: adding events to it, and reading them by cursor.

use std::collections::{BTreeMap, BTreeSet};

use api::events::*;
use async_trait::async_trait;
use model::events::Event;
use model::paging::PAGE_SIZE_LIMIT;
use model::records::Lmid;
use model::{Permission, Problem, Result};
use rules::View;
use rules::events::Announced;
use store::{Bucket, Job, JobOutcome, PEOPLE_PER_BUCKET};

use crate::runtime::{Announcement, Service};
use crate::webhooks::wake_job;

const USUAL_LIMIT: usize = 100;
const PEOPLE_PER_COMMIT: usize = 2000;

#[async_trait]
impl Events for Service {
    async fn list(&self, EventsAfter { cursor, limit }: EventsAfter) -> Result<EventPage> {
        self.view_for(Permission::System).await?;
        let (store, limit) = (&self.node.store, limit.unwrap_or(USUAL_LIMIT).clamp(1, PAGE_SIZE_LIMIT));
        let head = store.feed_head().await?.cursor;
        let events = store.events_after(cursor.unwrap_or(0), limit).await?;
        let before_first = events.first().map_or(head, |first| first.cursor - 1);
        // A cursor past the end is from before a restore.
        Problem::CursorExpired { oldest: before_first }.when(cursor.is_some_and(|cursor| cursor != before_first))?;
        let cursor = events.last().map_or(before_first, |last| last.cursor);
        Ok(EventPage { events, cursor, latest: head.max(cursor) })
    }
}

impl Service {
    /// Adds the events of commits, and then those that follow from them.
    pub(crate) async fn announce(&self, jobs: &[Job]) -> Result<JobOutcome> {
        let (view, store) = (self.view().await?, &self.node.store);
        let mut all = Announcement::default();
        for job in jobs {
            let Announcement { events, people, everyone } = job.payload()?;
            all.events.extend(events);
            all.people.extend(people);
            all.everyone |= everyone;
        }
        if !store.feed_head().await?.has_baseline {
            self.take_baseline(&view).await?;
        }
        let people: Vec<Lmid> =
            if all.everyone { view.lmids().map(Lmid).collect() } else { Vec::from_iter(all.people) };
        let (mut events, mut carried) = (all.events, jobs);
        for part in people.chunks(PEOPLE_PER_COMMIT).chain(people.is_empty().then_some(&[][..])) {
            let head = store.feed_head().await?;
            let buckets = self.compare_with_told(&view, part, &mut events).await?;
            if !events.is_empty() {
                let wake_ups: Vec<Job> =
                    view.webhooks()?.map(|webhook| wake_job(webhook.id, view.now, view.now)).collect();
                store
                    .append_events(head, std::mem::take(&mut events), &buckets, std::mem::take(&mut carried), &wake_ups)
                    .await?;
                self.node.jobs.wake_for(&wake_ups);
            }
        }
        Ok(JobOutcome::Done)
    }

    /// Notes what is in force in data from before the feed, without telling of it.
    async fn take_baseline(&self, view: &View) -> Result {
        let people: Vec<Lmid> = view.lmids().map(Lmid).collect();
        let parts = people.chunks(PEOPLE_PER_COMMIT);
        let last = parts.len();
        for (number, part) in (1..).zip(parts) {
            let mut head = self.node.store.feed_head().await?;
            head.has_baseline = number == last;
            let buckets = self.compare_with_told(view, part, &mut Vec::new()).await?;
            self.node.store.append_events(head, Vec::new(), &buckets, &[], &[]).await?;
        }
        Ok(())
    }

    /// Returns the buckets that have changed.
    async fn compare_with_told(
        &self,
        view: &View,
        people: &[Lmid],
        events: &mut Vec<Event>,
    ) -> Result<BTreeMap<u32, Bucket>> {
        let numbers: BTreeSet<u32> = people.iter().map(|person| person.0 / PEOPLE_PER_BUCKET).collect();
        let mut buckets = self.node.store.announced(&Vec::from_iter(numbers)).await?;
        let mut changed = BTreeSet::new();
        for person in people {
            let bucket = buckets.entry(person.0 / PEOPLE_PER_BUCKET).or_default();
            let mut told = bucket.remove(person).unwrap_or_default();
            let news = view.announce(*person, &mut told)?;
            changed.extend((!news.is_empty()).then_some(person.0 / PEOPLE_PER_BUCKET));
            events.extend(news);
            bucket.extend((told != Announced::default()).then_some((*person, told)));
        }
        buckets.retain(|number, _| changed.contains(number));
        Ok(buckets)
    }
}
