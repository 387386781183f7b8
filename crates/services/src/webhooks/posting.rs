//! Posting the feed's events to a webhook, one after another.

use api::status::Backlog;
use connectors::webhooks::Receiver;
use model::accounts::{Outage, TargetFailure};
use model::events::Event;
use model::records::{Instant, Webhook, WebhookId};
use model::{Problem, Result};
use serde_json::json;
use store::{Job, JobOutcome, OwnQueue, WebhookAttempt, WebhookState};

use crate::runtime::Service;
use crate::secrets::{digest, new_uuid};

/// After a kill, at most this many are posted a second time.
const EVENTS_PER_STEP: usize = 50;
const ATTEMPTS_KEPT: usize = 100;

pub(crate) fn wake_job(webhook: WebhookId, due_at: Instant, now: Instant) -> Job {
    // Retries that are due at the same later time share a job.
    let key = if due_at > now { format!("retry {due_at}") } else { new_uuid() };
    Job::new(OwnQueue::Webhook(webhook).into(), &key, json!({}), due_at)
}

impl Service {
    pub(crate) async fn post_events(&self, id: WebhookId) -> Result<JobOutcome> {
        let lock = self.node.lock_connection(id.0).await?;
        let next = self.post_next_events(id).await;
        lock.release().await;
        if let Some(due_at) = next? {
            self.node.enqueue(&[wake_job(id, due_at, self.now())]).await?;
        }
        Ok(JobOutcome::Done)
    }

    /// Returns when to go on.
    async fn post_next_events(&self, id: WebhookId) -> Result<Option<Instant>> {
        let (view, store) = (self.view().await?, &self.node.store);
        let Some(webhook) = view.webhook(id).ok().filter(|webhook| !webhook.details.paused) else { return Ok(None) };
        let mut state = store.webhook_state(id).await?;
        if let Some(outage) = state.outage.as_ref().filter(|outage| view.now < outage.until) {
            return Ok(Some(outage.until));
        }
        let events = store.events_after(state.cursor, EVENTS_PER_STEP).await?;
        if events.is_empty() {
            return Ok(None);
        }
        let (receiver, earlier) = (self.receiver(webhook).await?, state.outage.take());
        for (position, event) in events.iter().enumerate() {
            if event.timestamp >= state.since
                && !webhook.details.skipped_events.contains(&event.event_type)
                && let Err(failure) = self.post(&receiver, event, &mut state).await
            {
                state.outage = Some(Outage::after(earlier.as_ref().filter(|_| position == 0), failure, self.now()));
                break;
            }
            state.cursor = event.cursor;
        }
        store.keep_webhook_state(id, &state).await?;
        Ok(state.outage.map(|outage| outage.until).or((events.len() == EVENTS_PER_STEP).then_some(view.now)))
    }

    pub(super) async fn receiver(&self, webhook: &Webhook) -> Result<Result<Receiver, TargetFailure>> {
        let secret = self.node.store.connection_secret(webhook.id.0).await?.ok_or(Problem::NotFound)?;
        Ok(Receiver::new(&webhook.details, secret))
    }

    /// Posts one event, and adds the attempt to the log.
    pub(super) async fn post(
        &self,
        receiver: &Result<Receiver, TargetFailure>,
        event: &Event,
        state: &mut WebhookState,
    ) -> Result<(), TargetFailure> {
        let (body, at) = (json!(event).to_string(), self.now());
        // The same for each attempt. A cursor alone would be given out again after a restore.
        let id = format!("msg_{}", digest(&body).expose());
        let outcome = match receiver {
            Ok(receiver) => receiver.post(&id, body, at).await,
            Err(failure) => Err(failure.clone()),
        };
        let failure = outcome.clone().err();
        state.log.insert(0, WebhookAttempt { at, cursor: event.cursor, event_type: event.event_type, failure });
        state.log.truncate(ATTEMPTS_KEPT);
        outcome
    }

    pub(crate) async fn webhook_backlog(&self, id: WebhookId) -> Result<Backlog> {
        let store = &self.node.store;
        let state = store.webhook_state(id).await?;
        let next = store.events_after(state.cursor, 1).await?.pop();
        let latest = store.feed_head().await?.cursor;
        Ok(Backlog {
            waiting: next.as_ref().map_or(0, |next| (latest + 1).saturating_sub(next.cursor) as usize),
            oldest: next.map(|next| next.timestamp),
            outage: state.outage.as_ref().map(|outage| outage.failure.describe(self.language)),
            next_attempt: state.outage.map(|outage| outage.until),
            ..Backlog::default()
        })
    }
}
