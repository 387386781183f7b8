//! The queue of writes. It is kept in the local database, so all of a user's windows share it.

use std::collections::BTreeSet;
use std::sync::Arc;

use api::{ApiResult, Message};
use futures::lock::Mutex;
use leptos::prelude::*;
use leptos::task::spawn_local;
use model::records::Instant;
use serde_json::Value;

use super::delivery::{QueueIo, send_waiting};
use super::entry::{EntryState, QueueEntry, QueuedWrite};
use super::queue;
use crate::platform::locks::{self, LockGuard, Wait};
use crate::platform::session::Session;
use crate::platform::storage::keys::QUEUE;
use crate::platform::storage::{UserStore, response_cache};
use crate::platform::{broadcast, browser, time};

/// Its parts are reference-counted, because a write may still be under way when the workspace is disposed of.
#[derive(Clone)]
pub struct Outbox {
    session: Session,
    user_store: UserStore,
    stored: ArcRwSignal<Vec<QueueEntry>>,
    /// The ids that `entries` leaves out: of entries that are being removed, and of those whose form is still waiting
    /// for the outcome and will show it itself.
    hidden: ArcRwSignal<BTreeSet<String>>,
    mutex: Arc<Mutex<()>>,
}

impl Outbox {
    pub async fn open(session: Session, user_store: UserStore) -> Self {
        let outbox = Self {
            session,
            user_store,
            stored: ArcRwSignal::default(),
            hidden: ArcRwSignal::default(),
            mutex: Arc::default(),
        };
        outbox.reload().await;
        outbox
    }

    /// Reloads the queue whenever another window changes it.
    pub fn connect(&self) {
        let outbox = self.clone();
        broadcast::listen(&self.user_store.scoped_key(QUEUE), move || {
            let outbox = outbox.clone();
            spawn_local(async move { drop(outbox.reload().await) });
        });
    }

    /// The wanted entries, oldest first.
    pub fn entries(&self, wanted: impl Fn(&QueueEntry) -> bool) -> Vec<QueueEntry> {
        let hidden = self.hidden.get();
        self.stored.with(|entries| {
            entries.iter().filter(|entry| !hidden.contains(&entry.id) && wanted(entry)).cloned().collect()
        })
    }

    pub fn has_waiting_from(&self, tab: u32) -> bool {
        self.stored.with_untracked(|entries| entries.iter().any(|entry| entry.tab == Some(tab) && entry.is_waiting()))
    }

    async fn reload(&self) -> Vec<QueueEntry> {
        let entries: Vec<QueueEntry> = self.user_store.all(QUEUE).await.into_values().collect();
        if self.stored.with_untracked(|stored| *stored != entries) {
            self.stored.set(entries.clone());
        }
        entries
    }

    /// Hides the entry at once. It is deleted only after the background writes that were started earlier, such as that
    /// of the draft which replaces it.
    pub fn remove(&self, id: &str) {
        let (outbox, id) = (self.clone(), id.to_owned());
        self.hidden.update(|hidden| _ = hidden.insert(id.clone()));
        spawn_local(async move {
            outbox.user_store.remove(&format!("{QUEUE}{id}")).await;
            outbox.reload().await;
            broadcast::send(&outbox.user_store.scoped_key(QUEUE));
        });
    }

    /// Only one task, in one window, may work on the queue at a time.
    async fn lock(&self) -> (futures::lock::OwnedMutexGuard<()>, Option<LockGuard>) {
        (self.mutex.clone().lock_owned().await, locks::acquire(&self.user_store.scoped_key(QUEUE), Wait::Forever).await)
    }

    /// Sends the waiting entries, if the server can be reached.
    pub async fn deliver(&self) {
        if self.can_send() {
            let _lock = self.lock().await;
            send_waiting(self).await;
        }
    }

    /// Stores a write, and sends it if that is possible now. `None` if it has to wait. `is_awaited` says whether the
    /// form is still open to show a refusal; if not, the refusal stays in the queue.
    pub async fn submit(
        &self,
        write: QueuedWrite<Value>,
        tab: Option<u32>,
        is_awaited: &dyn Fn() -> bool,
    ) -> Option<ApiResult<Value>> {
        let QueuedWrite { request, title, action, route, kind } = write;
        if self.stored.with_untracked(|stored| queue::is_duplicate(stored, &route, &request.message, &kind)) {
            return None;
        }
        let id = self.stored.with_untracked(|stored| queue::next_id(stored, time::now(), &browser::random_key()));
        self.hidden.update(|hidden| _ = hidden.insert(id.clone()));
        let entry = QueueEntry {
            id: id.clone(),
            since: time::now(),
            title,
            action,
            route,
            tab,
            message: request.message,
            kind,
            attempted: false,
            failure: None,
            state: EntryState::Waiting,
        };
        self.save(&entry).await;
        self.deliver().await;

        let outcome = match self.reload().await.into_iter().find(|entry| entry.id == id).map(|entry| entry.state) {
            Some(EntryState::Delivered(answer)) => Some(Ok(answer)),
            Some(EntryState::Returned(Some(error))) if is_awaited() => Some(Err(error)),
            _ => None,
        };
        match outcome {
            Some(_) => self.remove(&id),
            None => self.hidden.update(|hidden| _ = hidden.remove(&id)),
        }
        outcome
    }

    /// Returns an entry to a tab, unless it may have reached the server.
    pub fn return_to_tab(&self, id: String, tab: u32) {
        let outbox = self.clone();
        spawn_local(async move {
            let _lock = outbox.lock().await;
            let entry = outbox.reload().await.into_iter().find(|entry| entry.id == id);
            if let Some(entry) = entry.and_then(|entry| queue::taken_back(entry, tab)) {
                outbox.save(&entry).await;
            }
        });
    }

    /// Deletes an entry, unless it may have reached the server. Waits for any sending to end first.
    pub fn discard(&self, id: String) {
        let outbox = self.clone();
        spawn_local(async move {
            let _lock = outbox.lock().await;
            if outbox.reload().await.iter().any(|entry| entry.id == id && entry.can_be_taken_back()) {
                outbox.user_store.remove(&format!("{QUEUE}{id}")).await;
                outbox.remove(&id);
            }
        });
    }
}

impl QueueIo for Outbox {
    fn can_send(&self) -> bool {
        self.user_store.is_current_user() && self.session.can_send()
    }

    fn now(&self) -> Instant {
        time::now()
    }

    async fn load(&self) -> Vec<QueueEntry> {
        self.reload().await
    }

    async fn save(&self, entry: &QueueEntry) {
        self.user_store.put(&format!("{QUEUE}{}", entry.id), entry).await;
        self.reload().await;
        broadcast::send(&self.user_store.scoped_key(QUEUE));
    }

    async fn send(&self, message: &Message, idempotency_key: Option<&str>) -> ApiResult<Value> {
        self.session.send(message, idempotency_key).await
    }

    fn cache_response(&self, request: &Message, tab: Option<u32>, response: &Value) {
        response_cache::save(self.user_store, request, tab, response);
    }
}
