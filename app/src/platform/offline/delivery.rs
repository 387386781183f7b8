//! Sending the queue, in order.

use api::{ApiResult, Message};
use domain::RefusalKind;
use domain::merge::{merge, rebase};
use serde_json::Value;

use super::entry::{Entry, Purpose, State};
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
        let _turn = self.take_turn().await;
        while let Some(mut entry) = self.reload().await.into_iter().find(Entry::is_waiting).filter(|_| self.can_send())
        {
            entry.attempted = true;
            self.store(&entry).await;
            entry.state = match self.send_merging(&mut entry).await {
                Ok(answer) => State::Delivered(answer),
                Err(error)
                    if matches!(
                        error.kind,
                        RefusalKind::Unavailable | RefusalKind::Unauthenticated | RefusalKind::Throttled
                    ) =>
                {
                    return;
                }
                Err(error) => State::Returned(Some(error)),
            };
            if let (State::Delivered(answer), Purpose::Edit { reload, .. }) = (&entry.state, &entry.purpose) {
                response_cache::remember(self.shelf, reload, entry.tab, answer);
                self.supersede_refused(&entry).await;
            }
            self.store(&Entry { since: time::now(), ..entry }).await;
        }
    }

    /// A refused edit must not bring back a value that a later one of the same author has replaced.
    async fn supersede_refused(&self, delivered: &Entry) {
        let Purpose::Edit { base: later_base, mine: later, .. } = &delivered.purpose else { return };
        for mut earlier in self.reload().await {
            if earlier.refusal().is_some()
                && earlier.concerns(&delivered.route)
                && let Purpose::Edit { base, mine, .. } = &mut earlier.purpose
            {
                (*base, *mine) = (rebase(later_base, later, base), rebase(later_base, later, mine));
                self.store(&earlier).await;
            }
        }
    }

    fn can_send(&self) -> bool {
        self.shelf.is_open() && self.session.is_usable()
    }

    /// An edit from an outdated version goes through if it clashes with nothing that was saved since.
    async fn send_merging(&self, entry: &mut Entry) -> ApiResult<Value> {
        let mut attempts = 0;
        loop {
            attempts += 1;
            let outcome = self.session.send(&entry.message, Some(&entry.id)).await;
            let is_stale =
                outcome.as_ref().is_err_and(|error| error.kind == RefusalKind::Stale) && attempts < MERGE_ATTEMPTS;
            let (true, Purpose::Edit { base, mine, reload, details_at }) = (is_stale, &entry.purpose) else {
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
            self.store(entry).await;
        }
    }
}
