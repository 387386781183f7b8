//! The kinds of job that each target and each webhook has to itself, so that a slow one holds up no other.

use model::records::{TargetId, WebhookId};
use serde::{Deserialize, Serialize};

use crate::JobKind;

/// Stored as a word and the ID, such as `delivery 1003`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum OwnQueue {
    /// Brings the accounts of some people up to date.
    Delivery(TargetId),
    /// Does so for everyone, in steps between which deliveries get their turn.
    Sweep(TargetId),
    Reconciliation(TargetId),
    Webhook(WebhookId),
}

impl OwnQueue {
    pub fn of_target(id: TargetId) -> [Self; 3] {
        [Self::Sweep(id), Self::Delivery(id), Self::Reconciliation(id)]
    }

    /// Targets and webhooks draw their IDs from one counter.
    pub(crate) fn all_with_id(id: u32) -> impl Iterator<Item = Self> {
        Self::of_target(TargetId(id)).into_iter().chain([Self::Webhook(WebhookId(id))])
    }
}

impl From<OwnQueue> for JobKind {
    fn from(queue: OwnQueue) -> Self {
        Self::Own(queue)
    }
}

impl From<OwnQueue> for String {
    fn from(queue: OwnQueue) -> Self {
        match queue {
            OwnQueue::Delivery(id) => format!("delivery {id}"),
            OwnQueue::Sweep(id) => format!("sweep {id}"),
            OwnQueue::Reconciliation(id) => format!("reconciliation {id}"),
            OwnQueue::Webhook(id) => format!("webhook {id}"),
        }
    }
}

impl TryFrom<String> for OwnQueue {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let id = text.split_once(' ').and_then(|(_, id)| id.parse().ok());
        id.and_then(|id| Self::all_with_id(id).find(|queue| String::from(*queue) == text)).ok_or(text)
    }
}
