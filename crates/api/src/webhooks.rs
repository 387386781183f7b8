//! Webhooks. They need SUPERADMIN.

use model::events::EventType;
use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::status::Backlog;
use crate::{ById, ExposedSecret, New, Save};

area! {
    Webhooks;
    "webhooks/search" fn search(WebhookSearch) -> Page<WebhookView>;
    "webhooks/get" fn get(ById<WebhookId>) -> WebhookView;
    /// Answers with the secret, which is shown only this once.
    "webhooks/create" fn create(New<WebhookDetails>) -> NewWebhook;
    "webhooks/update" fn update(Save<WebhookId, WebhookDetails>) -> WebhookView;
    "webhooks/delete" fn delete(ById<WebhookId>) -> ();
    /// Replaces the secret at once.
    "webhooks/new-secret" fn new_secret(ById<WebhookId>) -> ExposedSecret;
    /// What waits, and the latest attempts.
    "webhooks/log" fn log(ById<WebhookId>) -> WebhookLog;
    /// Posts an event of the type `webhook.test`, and fails if it is not accepted.
    "webhooks/test" fn test(ById<WebhookId>) -> ();
    /// Posts one event of the feed again, and fails if it is not accepted.
    "webhooks/resend" fn resend(EventAt) -> ();
    /// Gives up on the event that is next in line, so that those behind it can go.
    "webhooks/skip" fn skip(EventAt) -> ();
}

search_request! {
    WebhookSearch ordered by WebhookOrder {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum WebhookOrder {
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct WebhookView {
    pub id: WebhookId,
    pub version: Version,
    pub details: WebhookDetails,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct NewWebhook {
    pub id: WebhookId,
    pub version: Version,
    pub details: WebhookDetails,
    pub secret: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct WebhookLog {
    pub backlog: Backlog,
    /// The latest hundred, the latest first.
    pub attempts: Vec<Attempt>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Attempt {
    pub at: Instant,
    /// 0 for a test.
    pub cursor: u64,
    #[serde(rename = "type")]
    pub event_type: EventType,
    pub failure: Option<String>,
    /// Its event still holds up those behind it.
    pub is_next: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct EventAt {
    pub id: WebhookId,
    pub cursor: u64,
}
