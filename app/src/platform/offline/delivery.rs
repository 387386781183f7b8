//! Sending the queue in order: what is retried, what is merged, and what goes back to the user.

use api::ById;
use api::{ApiError, ApiResult, Message};
use model::RefusalKind;
use model::merge::{merge, rebase};
use model::records::Instant;
use model::{Problem, json};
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

/// Stops when the server cannot be asked, so that no entry overtakes another. An entry on which the server fails holds
/// up only those about the same object, and a refused one holds up nothing. The caller must hold the queue's lock.
pub(super) async fn send_waiting(io: &impl QueueIo) {
    let mut failed: Vec<QueueEntry> = Vec::new();
    let is_next = |entry: &QueueEntry, failed: &[QueueEntry]| {
        entry.is_waiting() && failed.iter().all(|other| other.id != entry.id && !other.concerns(&entry.route))
    };
    while let Some(mut entry) =
        io.load().await.into_iter().find(|entry| is_next(entry, &failed)).filter(|_| io.can_send())
    {
        entry.attempted = true;
        io.save(&entry).await;
        entry.state = match send_merging(io, &mut entry).await {
            Ok(response) => EntryState::Delivered(response),
            Err(error) if stops_everything(&error) => return,
            Err(error) if error.kind == RefusalKind::Unavailable => {
                entry.failure = Some(error.message);
                io.save(&entry).await;
                failed.push(entry);
                continue;
            }
            Err(error) => EntryState::Returned(Some(error)),
        };
        if let (EntryState::Delivered(response), WriteKind::Edit { reload, .. }) = (&entry.state, &entry.kind) {
            io.cache_response(reload, entry.tab, response);
            for refused in io.load().await.into_iter().filter_map(|earlier| superseded(earlier, &entry)) {
                io.save(&refused).await;
            }
        }
        io.save(&QueueEntry { since: io.now(), failure: None, ..entry }).await;
    }
}

fn stops_everything(error: &ApiError) -> bool {
    error.is(&Problem::Unreachable) || matches!(error.kind, RefusalKind::Unauthenticated | RefusalKind::Throttled)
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
        let Some(reload) = reload_of(entry).filter(|_| is_stale && attempts < MERGE_ATTEMPTS) else { return outcome };
        let current = io.send(&reload, None).await?;
        let Some(merged) = merged(entry, &current) else { return outcome };
        // Save before sending: if the response is lost, the merged request is the one to repeat.
        *entry = merged;
        io.save(entry).await;
    }
}

/// The request that loads what an entry edits. `None` for an entry that cannot be merged.
fn reload_of(entry: &QueueEntry) -> Option<Message> {
    match &entry.kind {
        WriteKind::Edit { reload, .. } => Some(reload.clone()),
        WriteKind::Roles { base: Some(_), .. } => {
            Some(api::users::get(ById { id: json::read(entry.message.body.get("person")?)? }).message)
        }
        WriteKind::Roles { base: None, .. } | WriteKind::Creation { .. } => None,
    }
}

/// The entry that applies an edit to the `current` object. `None` if both changed the same field.
fn merged(entry: &QueueEntry, current: &Value) -> Option<QueueEntry> {
    let mut entry = entry.clone();
    let (object, merged) = match &mut entry.kind {
        WriteKind::Edit { base, mine, details_at, .. } => (current, merge(base, mine, current.pointer(details_at)?)),
        WriteKind::Roles { base, .. } => {
            let body = &entry.message.body;
            let held = current.get("assignments")?.as_array()?.iter().find(|held| held.get("id") == body.get("id"))?;
            let theirs = held.get("details")?;
            (held, merge(&base.replace(theirs.clone())?, body.get("details")?, theirs))
        }
        WriteKind::Creation { .. } => return None,
    };
    let body = entry.message.body.as_object_mut()?;
    body.extend([("version".to_owned(), object.get("version")?.clone()), ("details".to_owned(), merged.value)]);
    merged.conflicts.is_empty().then_some(entry)
}

#[cfg(test)]
mod tests;
