//! Managing webhooks, and posting to them.

mod posting;

use api::webhooks::*;
use api::{ById, ExposedSecret, New, Save};
use async_trait::async_trait;
use connectors::webhooks::new_secret;
use model::events::{Event, EventData, EventType};
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Problem, Result};
pub(crate) use posting::wake_job;
use store::WebhookAttempt;

use crate::runtime::{Operation, Service};

#[async_trait]
impl Webhooks for Service {
    async fn search(&self, search: WebhookSearch) -> Result<Page<WebhookView>> {
        let (view, terms) = (self.reading_view().await?, Terms::parse(&search.text)?);
        let matches = |webhook: &&Webhook| terms.found_among([webhook.details.name.as_str(), &webhook.details.url]);
        let mut found: Vec<&Webhook> = view.webhooks()?.filter(matches).collect();
        found.sort_by_cached_key(|webhook| fold(&webhook.details.name));
        Ok(search.page(found).map(webhook_view))
    }

    async fn get(&self, ById { id }: ById<WebhookId>) -> Result<WebhookView> {
        self.reading_view().await?.webhook(id).map(webhook_view)
    }

    async fn create(&self, New { details }: New<WebhookDetails>) -> Result<NewWebhook> {
        let secret = new_secret();
        self.sealing_answer()
            .write_idempotent(Operation::new("webhooks/create"), |transaction| {
                let id = transaction.create_webhook(details.clone(), secret.clone())?;
                let Webhook { id, version, details } = transaction.webhook(id)?.clone();
                Ok(NewWebhook { id, version, details, secret: ExposedSecret(secret.clone()) })
            })
            .await
    }

    async fn update(&self, Save { id, version, details }: Save<WebhookId, WebhookDetails>) -> Result<WebhookView> {
        let saved = self.write_idempotent(Operation::on("webhooks/update", Kind::Webhook, id), |transaction| {
            transaction.update_webhook(id, version, details.clone())?;
            transaction.webhook(id).map(webhook_view)
        });
        let saved = saved.await?;
        // In the background, since an attempt at the old address may take its time to fail.
        let service = self.clone();
        self.node.background_task(async move { service.resume_after(id, None).await }).await;
        Ok(saved)
    }

    async fn delete(&self, ById { id }: ById<WebhookId>) -> Result {
        let operation = Operation::on("webhooks/delete", Kind::Webhook, id);
        self.write_idempotent(operation, |transaction| transaction.delete_webhook(id)).await
    }

    async fn new_secret(&self, ById { id }: ById<WebhookId>) -> Result<ExposedSecret> {
        let secret = ExposedSecret(new_secret());
        self.sealing_answer()
            .write_idempotent(Operation::on("webhooks/new-secret", Kind::Webhook, id), |transaction| {
                transaction.set_webhook_secret(id, secret.0.clone()).map(|()| secret.clone())
            })
            .await
    }

    async fn log(&self, ById { id }: ById<WebhookId>) -> Result<WebhookLog> {
        self.reading_view().await?.webhook(id)?;
        let state = self.node.store.webhook_state(id).await?;
        let attempt = |WebhookAttempt { at, cursor, event_type, failure }: WebhookAttempt| Attempt {
            at,
            cursor,
            event_type,
            is_next: failure.is_some() && cursor > state.cursor,
            failure: failure.map(|failure| failure.describe(self.language)),
        };
        let attempts = state.log.into_iter().map(attempt).collect();
        Ok(WebhookLog { backlog: self.webhook_backlog(id).await?, attempts })
    }

    async fn test(&self, ById { id }: ById<WebhookId>) -> Result {
        self.run_idempotent(self.post_now(id, Event::new(EventType::Test, self.now(), EventData::default()))).await
    }

    async fn resend(&self, EventAt { id, cursor }: EventAt) -> Result {
        self.view().await?.webhook(id)?;
        let event = self.node.store.events_after(cursor.saturating_sub(1), 1).await?.pop();
        self.run_idempotent(self.post_now(id, event.filter(|event| event.cursor == cursor).ok_or(Problem::NotFound)?))
            .await
    }

    async fn skip(&self, EventAt { id, cursor }: EventAt) -> Result {
        self.view().await?.webhook(id)?;
        self.run_idempotent(self.resume_after(id, Some(cursor))).await
    }
}

impl Service {
    async fn post_now(&self, id: WebhookId, event: Event) -> Result {
        let receiver = self.receiver(self.view().await?.webhook(id)?).await?;
        let lock = self.node.lock_connection(id.0).await?;
        let mut state = self.node.store.webhook_state(id).await?;
        let outcome = self.post(&receiver, &event, &mut state).await;
        self.node.store.keep_webhook_state(id, &state).await?;
        lock.release().await;
        outcome?;
        self.resume_after(id, Some(event.cursor)).await
    }

    /// Ends the pause after a failure. If the event at `cursor` is the next in line, it counts as done.
    async fn resume_after(&self, id: WebhookId, cursor: Option<u64>) -> Result {
        let (store, lock) = (&self.node.store, self.node.lock_connection(id.0).await?);
        let mut state = store.webhook_state(id).await?;
        let next = store.events_after(state.cursor, 1).await?.pop().map(|next| next.cursor);
        state.cursor = cursor.filter(|_| cursor == next).unwrap_or(state.cursor);
        state.outage = None;
        store.keep_webhook_state(id, &state).await?;
        lock.release().await;
        self.node.enqueue(&[wake_job(id, self.now(), self.now())]).await
    }
}

fn webhook_view(webhook: &Webhook) -> WebhookView {
    WebhookView { id: webhook.id, version: webhook.version, details: webhook.details.clone() }
}
