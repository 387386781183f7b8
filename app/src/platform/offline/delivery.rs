//! Sending the queue, in order.

use api::{ApiResult, Message};
use domain::RefusalKind;
use domain::merge::{merge, rebase};
use serde_json::Value;

use super::entry::{EntryState, QueueEntry, WriteKind};
use super::outbox::Outbox;
use crate::platform::storage::response_cache;
use crate::platform::time;

/// Others would have to save the same object this many times within our round trips.
const MERGE_ATTEMPTS: usize = 5;

impl Outbox {
    /// Stops at the first entry that gets no verdict, so that none overtakes it. A refusal holds up nothing.
    pub async fn deliver(&self) {
        if !self.can_send() {
            return;
        }
        let _lock = self.lock().await;
        while let Some(mut entry) =
            self.reload().await.into_iter().find(QueueEntry::is_waiting).filter(|_| self.can_send())
        {
            entry.attempted = true;
            self.save(&entry).await;
            entry.state = match self.send_merging(&mut entry).await {
                Ok(answer) => EntryState::Delivered(answer),
                Err(error)
                    if matches!(
                        error.kind,
                        RefusalKind::Unavailable | RefusalKind::Unauthenticated | RefusalKind::Throttled
                    ) =>
                {
                    return;
                }
                Err(error) => EntryState::Returned(Some(error)),
            };
            if let (EntryState::Delivered(answer), WriteKind::Edit { reload, .. }) = (&entry.state, &entry.kind) {
                response_cache::save(self.user_store, reload, entry.tab, answer);
                self.supersede_refused(&entry).await;
            }
            self.save(&QueueEntry { since: time::now(), ..entry }).await;
        }
    }

    /// A refused edit must not bring back a value that a later one of the same author has replaced.
    async fn supersede_refused(&self, delivered: &QueueEntry) {
        let WriteKind::Edit { base: later_base, mine: later, .. } = &delivered.kind else { return };
        for mut earlier in self.reload().await {
            if earlier.refusal().is_some()
                && earlier.concerns(&delivered.route)
                && let WriteKind::Edit { base, mine, .. } = &mut earlier.kind
            {
                (*base, *mine) = (rebase(later_base, later, base), rebase(later_base, later, mine));
                self.save(&earlier).await;
            }
        }
    }

    fn can_send(&self) -> bool {
        self.user_store.is_current_user() && self.session.can_send()
    }

    /// An edit from an outdated version goes through if it clashes with nothing that was saved since.
    async fn send_merging(&self, entry: &mut QueueEntry) -> ApiResult<Value> {
        let mut attempts = 0;
        loop {
            attempts += 1;
            let outcome = self.session.send(&entry.message, Some(&entry.id)).await;
            let is_stale =
                outcome.as_ref().is_err_and(|error| error.kind == RefusalKind::Stale) && attempts < MERGE_ATTEMPTS;
            let (true, WriteKind::Edit { base, mine, reload, details_at }) = (is_stale, &entry.kind) else {
                return outcome;
            };
            let current = self.session.send(reload, None).await?;
            let (Some(version), Some(theirs)) = (current.get("version"), current.pointer(details_at)) else {
                return outcome;
            };
            let merged = merge(base, mine, theirs);
            if !merged.conflicts.is_empty() {
                return outcome;
            }
            let body =
                serde_json::json!({"id": entry.message.body.get("id"), "version": version, "details": merged.value});
            // Stored first: should the answer be lost, it is this request that has to be repeated.
            entry.message = Message { body, path: entry.message.path.clone() };
            self.save(entry).await;
        }
    }
}
