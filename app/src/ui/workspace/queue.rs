//! Putting writes into the offline queue, and taking them back.

use api::ApiResult;
use leptos::task::spawn_local;
use serde_json::Value;

use super::state::Workspace;
use crate::platform::offline::{QueueEntry, QueuedWrite};
use crate::platform::prelude::*;
use crate::platform::storage::OpenTab;

impl Workspace {
    /// Hands a write to the queue. `None` if it has to wait there.
    pub fn submit<Awaited: Fn() -> bool>(
        self,
        write: QueuedWrite<Value>,
        is_awaited: Awaited,
    ) -> impl Future<Output = Option<ApiResult<Value>>> + use<Awaited> {
        let shows_it = |tab: &OpenTab| (tab.route.area, &tab.route.place) == (write.route.area, &write.route.place);
        let (outbox, tab) = (self.outbox(), self.latest_tab(shows_it));
        async move {
            let outcome = outbox.submit(write, tab, &is_awaited).await;
            match outcome {
                Some(Ok(_)) => self.session.changes.notify(),
                None if is_awaited() => self.show_notice(text::queued()),
                _ => {}
            }
            outcome
        }
    }

    /// Queues a write that has no form, and shows the outcome as a notice.
    pub fn send_or_queue(self, write: QueuedWrite<()>, success: String) {
        let outcome = self.submit(write.untyped(), move || !self.tabs.is_disposed());
        spawn_local(async move {
            outcome.await.into_iter().for_each(|outcome| {
                outcome.map_or_else(|error| self.show_error(error.message), |_| self.show_notice(success.clone()))
            })
        });
    }

    /// Returns an entry to its tab, where it becomes a draft again. Opens a tab if needed, and returns its id.
    pub fn take_back(self, entry: &QueueEntry) -> u32 {
        let tab = entry
            .tab
            .filter(|id| untrack(|| self.find(*id)).is_some())
            .unwrap_or_else(|| self.tab_for(entry.route.clone()));
        self.outbox().return_to_tab(entry.id.clone(), tab);
        tab
    }
}
