//! The feed of events, and how far each webhook has got in it.

use std::collections::BTreeMap;

use model::accounts::{Outage, TargetFailure};
use model::events::{Event, EventType};
use model::records::{Instant, Lmid, WebhookId};
use rules::events::Announced;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::connections::own_row;
use crate::jobs::ENQUEUE;
use crate::rows::STORE;
use crate::{Job, Store, StoreResult, rows};

pub const PEOPLE_PER_BUCKET: u32 = 100;
const EVENTS_PER_PAGE: usize = 200;
const PAGES_PER_READ: usize = 25;

/// What was told about the people whose LMIDs share a bucket. Those who have nothing are left out.
pub type Bucket = BTreeMap<Lmid, Announced>;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct FeedHead {
    /// That of the latest event.
    pub cursor: u64,
    version: u64,
    pub has_baseline: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct WebhookState {
    /// That of the last event that was delivered or skipped.
    pub cursor: u64,
    /// Its creation. Earlier events can enter the feed later, as after an import without a server.
    pub since: Instant,
    pub outage: Option<Outage>,
    /// The latest first.
    pub log: Vec<WebhookAttempt>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct WebhookAttempt {
    pub at: Instant,
    pub cursor: u64,
    pub event_type: EventType,
    pub failure: Option<TargetFailure>,
}

impl Store {
    pub async fn feed_head(&self) -> StoreResult<FeedHead> {
        let head: Option<FeedHead> = self.fetch("SELECT * FROM ONLY feed:head", []).await?;
        Ok(head.unwrap_or(FeedHead { cursor: 0, version: 0, has_baseline: true }))
    }

    pub async fn announced(&self, buckets: &[u32]) -> StoreResult<BTreeMap<u32, Bucket>> {
        let links = rows::list(buckets.iter().map(|bucket| rows::link("announced", i64::from(*bucket))));
        let found: Vec<(u32, Bucket)> = self.fetch("SELECT VALUE [id, content] FROM $rows", [("rows", links)]).await?;
        Ok(found.into_iter().collect())
    }

    /// Adds events after `head`, and fails if another process has added any since it was read. The same transaction
    /// takes them out of the jobs that `carried` them, so that none is added twice.
    pub async fn append_events(
        &self,
        head: FeedHead,
        mut events: Vec<Event>,
        buckets: &BTreeMap<u32, Bucket>,
        carried: &[Job],
        jobs: &[Job],
    ) -> StoreResult<()> {
        (head.cursor + 1..).zip(&mut events).for_each(|(cursor, event)| event.cursor = cursor);
        let page = |events: &[Event]| {
            let last = events.last()?;
            Some(rows::row(
                "event_page",
                i64::try_from(last.cursor).ok()?,
                json!({"created_at": last.timestamp, "events": events}),
            ))
        };
        let next = FeedHead { cursor: head.cursor + events.len() as u64, version: head.version + 1, ..head };
        let stored = (events.chunks(EVENTS_PER_PAGE).filter_map(page))
            .chain(buckets.iter().map(|(number, bucket)| own_row("announced", *number, bucket)))
            .chain([rows::row("feed", "head", next)]);
        let statements = format!(
            "BEGIN;
            IF (feed:head.version ?? 0) != $version {{ THROW 'another process has added events' }};
            {STORE}
            UPDATE $carried SET payload.events = [] RETURN NONE;
            {ENQUEUE}
            COMMIT;"
        );
        let values = [
            ("version", rows::plain(head.version)),
            ("rows", rows::list(stored)),
            ("carried", rows::list(carried.iter().map(Job::link))),
            ("jobs", self.job_rows(jobs)?),
        ];
        self.run(&statements, values).await.map(drop)
    }

    /// The next events that are still kept. The first may lie further on than the one after `cursor`.
    pub async fn events_after(&self, cursor: u64, limit: usize) -> StoreResult<Vec<Event>> {
        let mut events: Vec<Event> = Vec::new();
        while events.len() < limit {
            let after = events.last().map_or(cursor, |last| last.cursor).min(i64::MAX as u64 - 1);
            // Pages may be full or hold a single event, so few are read at first.
            let count = if events.is_empty() { 1 } else { PAGES_PER_READ };
            let statement = "SELECT VALUE events FROM type::record('event_page', $after>..) LIMIT $count";
            let pages: Vec<Vec<Event>> =
                self.fetch(statement, [("after", rows::plain(after)), ("count", rows::plain(count))]).await?;
            let is_end = pages.len() < count;
            events.extend(pages.into_iter().flatten().filter(|event| event.cursor > after));
            if is_end {
                break;
            }
        }
        events.truncate(limit);
        Ok(events)
    }

    /// Deletes some of the oldest pages, if they are older than `before`.
    pub async fn delete_events_before(&self, before: Instant) -> StoreResult<()> {
        let statement = "IF (SELECT VALUE created_at FROM event_page LIMIT 1).any(|$at| $at < $before) {
            DELETE (SELECT VALUE id FROM event_page LIMIT 200) WHERE created_at < $before
        }";
        self.run(statement, [("before", rows::instant(before))]).await.map(drop)
    }

    pub async fn webhook_state(&self, webhook: WebhookId) -> StoreResult<WebhookState> {
        Ok(self.own_content("webhook_state", webhook.0).await?.unwrap_or_default())
    }

    pub async fn keep_webhook_state(&self, webhook: WebhookId, state: &WebhookState) -> StoreResult<()> {
        self.upsert(vec![own_row("webhook_state", webhook.0, state)]).await
    }
}
