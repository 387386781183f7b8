//! Sends the offline queue in the background, and tells the user what became of each entry.

use gloo_timers::callback::Interval;
use leptos::task::spawn_local;

use crate::platform::offline::queue::{self, Cleanup};
use crate::platform::offline::{EntryState, QueueEntry, all_tab_ids, prune_response_cache};
use crate::ui::prelude::*;

const RETRY_MILLISECONDS: u32 = 5_000;
const PRUNE_MILLISECONDS: u32 = 600_000;

/// Sends the queue when the connection returns and at intervals, and reports each outcome.
pub fn start(workspace: Workspace) {
    let (session, outbox) = (workspace.session, workspace.outbox());
    outbox.connect();
    let work = move || {
        let outbox = workspace.outbox();
        if untrack(|| !outbox.entries(|_| true).is_empty()) {
            spawn_local(async move {
                outbox.deliver().await;
                clean_up(workspace).await;
            });
        }
    };
    effect(move || {
        if session.reachable.get() && !session.expired.get() {
            work();
        }
    });
    StoredValue::new_local([
        Interval::new(RETRY_MILLISECONDS, work),
        Interval::new(PRUNE_MILLISECONDS, move || spawn_local(prune_response_cache(workspace.user_store))),
    ]);
    Effect::new(move |before: Option<Vec<QueueEntry>>| {
        let entries = outbox.entries(|_| true);
        let is_news = |entry: &&QueueEntry| before.as_ref().is_some_and(|before| queue::has_changed(entry, before));
        entries.iter().filter(is_news).for_each(|entry| untrack(|| report_outcome(workspace, entry)));
        entries
    });
}

fn report_outcome(workspace: Workspace, entry: &QueueEntry) {
    match &entry.state {
        EntryState::Delivered(_) => {
            workspace.session.changes.notify();
            if workspace.notice.with(|notice| notice.as_ref().is_none_or(|notice| !notice.is_failure)) {
                workspace.show_notice(text::sent(&entry.title));
            }
        }
        EntryState::Returned(Some(refusal)) => {
            workspace.session.changes.notify();
            entry.tab.filter(|id| workspace.find(*id).is_some()).inspect(|id| show_unless_busy(workspace, *id));
            workspace.show_error(match entry.tab.is_some() && entry.tab == workspace.active_id() {
                true => text::not_saved_see_tab(&entry.title),
                false => text::not_saved(&entry.title, &refusal.message),
            });
        }
        EntryState::Returned(None) | EntryState::Waiting => {}
    }
}

/// Activates the tab of a refused entry, unless the user is in a dialog or has unsaved changes in the active tab.
fn show_unless_busy(workspace: Workspace, tab: u32) {
    if workspace.dialog.with(Option::is_none) && !workspace.active().is_some_and(|active| active.dirty) {
        workspace.activate(tab);
    }
}

/// Opens a tab for each returned entry that has none, and removes entries that were delivered a while ago.
async fn clean_up(workspace: Workspace) {
    let open_tabs = all_tab_ids(workspace.user_store).await;
    if workspace.tabs.is_disposed() {
        return;
    }
    for entry in untrack(|| workspace.outbox().entries(|_| true)) {
        match queue::cleanup(&entry, &open_tabs, time::now()) {
            Cleanup::Keep => {}
            Cleanup::Remove => workspace.outbox().remove(&entry.id),
            Cleanup::Reopen => untrack(|| show_unless_busy(workspace, workspace.take_back(&entry))),
        }
    }
}
