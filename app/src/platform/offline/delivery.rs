//! Sending the queue in order: what is retried, what is merged, and what goes back to the user.

use api::{ApiError, ApiResult, Message};
use model::RefusalKind;
use model::merge::{merge, rebase};
use model::records::Instant;
use serde_json::Value;

use super::entry::{EntryState, QueueEntry, WriteKind};

/// How often an edit is sent before its conflict goes to the user. To reach this limit, others would have to save the
/// same object during each of our round trips.
const MERGE_ATTEMPTS: usize = 5;

/// What sending needs from the browser and the server. Tests supply their own.
pub(super) trait QueueIo {
    fn can_send(&self) -> bool;
    fn now(&self) -> Instant;
    /// All entries, in the order of their ids.
    async fn load(&self) -> Vec<QueueEntry>;
    async fn save(&self, entry: &QueueEntry);
    async fn send(&self, message: &Message, idempotency_key: Option<&str>) -> ApiResult<Value>;
    fn cache_response(&self, request: &Message, tab: Option<u32>, response: &Value);
}

/// Stops at the first entry that the server neither accepts nor refuses, so that no later one overtakes it. A refused
/// entry blocks nothing. The caller must hold the queue's lock.
pub(super) async fn send_waiting(io: &impl QueueIo) {
    while let Some(mut entry) = io.load().await.into_iter().find(QueueEntry::is_waiting).filter(|_| io.can_send()) {
        entry.attempted = true;
        io.save(&entry).await;
        entry.state = match send_merging(io, &mut entry).await {
            Ok(response) => EntryState::Delivered(response),
            Err(error) if is_temporary(&error) => return,
            Err(error) => EntryState::Returned(Some(error)),
        };
        if let (EntryState::Delivered(response), WriteKind::Edit { reload, .. }) = (&entry.state, &entry.kind) {
            io.cache_response(reload, entry.tab, response);
            for refused in io.load().await.into_iter().filter_map(|earlier| superseded(earlier, &entry)) {
                io.save(&refused).await;
            }
        }
        io.save(&QueueEntry { since: io.now(), ..entry }).await;
    }
}

fn is_temporary(error: &ApiError) -> bool {
    matches!(error.kind, RefusalKind::Unavailable | RefusalKind::Unauthenticated | RefusalKind::Throttled)
}

/// Applies a delivered edit to a refused edit of the same object. Otherwise, taking the refused one back would restore
/// values that the user has replaced since. `None` if `earlier` is not affected.
fn superseded(mut earlier: QueueEntry, delivered: &QueueEntry) -> Option<QueueEntry> {
    let is_affected = earlier.refusal().is_some() && earlier.concerns(&delivered.route);
    let (true, WriteKind::Edit { base, mine, .. }, WriteKind::Edit { base: later_base, mine: later, .. }) =
        (is_affected, &mut earlier.kind, &delivered.kind)
    else {
        return None;
    };
    (*base, *mine) = (rebase(later_base, later, base), rebase(later_base, later, mine));
    Some(earlier)
}

/// Sends an entry. An edit of an outdated version is merged and sent again, unless it conflicts with what was saved
/// since.
async fn send_merging(io: &impl QueueIo, entry: &mut QueueEntry) -> ApiResult<Value> {
    let mut attempts = 0;
    loop {
        attempts += 1;
        let outcome = io.send(&entry.message, Some(&entry.id)).await;
        let is_stale = outcome.as_ref().is_err_and(|error| error.kind == RefusalKind::Stale);
        let (true, WriteKind::Edit { reload, .. }) = (is_stale && attempts < MERGE_ATTEMPTS, &entry.kind) else {
            return outcome;
        };
        let current = io.send(reload, None).await?;
        let Some(message) = merged_message(entry, &current) else { return outcome };
        // Save before sending: if the response is lost, the merged request is the one to repeat.
        entry.message = message;
        io.save(entry).await;
    }
}

/// The request that applies an edit to the `current` object. `None` if both changed the same field.
fn merged_message(entry: &QueueEntry, current: &Value) -> Option<Message> {
    let WriteKind::Edit { base, mine, details_at, .. } = &entry.kind else { return None };
    let (version, merged) = (current.get("version")?, merge(base, mine, current.pointer(details_at)?));
    let body = serde_json::json!({"id": entry.message.body.get("id"), "version": version, "details": merged.value});
    merged.conflicts.is_empty().then(|| Message { body, path: entry.message.path.clone() })
}

#[cfg(test)]
mod tests;
