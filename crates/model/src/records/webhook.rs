use serde::{Deserialize, Serialize};

use super::target::{check_address, check_authority};
use super::{Version, WebhookId};
use crate::Check;
use crate::check::{Checker, NAME_LIMIT};
use crate::events::EventType;

/// An address to which events are posted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Webhook {
    pub id: WebhookId,
    pub version: Version,
    pub details: WebhookDetails,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct WebhookDetails {
    pub name: String,
    pub url: String,
    /// It gets every type of event but these.
    pub skipped_events: Vec<EventType>,
    /// Its events wait.
    pub paused: bool,
    /// The certificate of an authority to trust, in PEM form.
    pub authority: String,
    /// Allows a connection without TLS beyond the loopback address.
    pub allows_plain: bool,
}

impl Check for WebhookDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        check_address(checker, "url", &mut self.url, "https://app.example.org/events");
        check_authority(checker, &mut self.authority);
        self.skipped_events.sort();
        self.skipped_events.dedup();
    }
}
