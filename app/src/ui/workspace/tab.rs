//! A screen's handle on the tab that it is in.

use super::state::Workspace;
use crate::platform::offline::WriteKind;
use crate::platform::offline::{EntryState, QueueEntry};
use crate::platform::prelude::*;
use crate::platform::storage::{OpenTab, TabDraft};

#[derive(Clone, Copy)]
pub struct Tab {
    pub id: u32,
    pub workspace: Workspace,
}

pub fn use_tab() -> Tab {
    expect_context()
}

impl Tab {
    pub fn is_active(self) -> bool {
        self.workspace.used.try_with(|used| used.last() == Some(&self.id)).unwrap_or(false)
    }

    pub fn is_painted(self) -> bool {
        self.workspace.painted.try_get().flatten() == Some(self.id)
    }

    pub fn is_dirty(self) -> bool {
        self.workspace.find(self.id).is_some_and(|tab| tab.dirty)
    }

    pub fn route(self) -> Option<Route> {
        Some(untrack(|| self.workspace.find(self.id))?.route)
    }

    /// The queue's entries about what this tab shows.
    pub fn entries(self, wanted: impl Fn(&QueueEntry) -> bool) -> Vec<QueueEntry> {
        let Some(route) = self.route() else { return Vec::new() };
        // Only a new object has no screen of its own. Any other entry is listed on its object, whichever tab made it.
        let is_own_creation =
            |entry: &QueueEntry| entry.tab == Some(self.id) && matches!(entry.kind, WriteKind::Creation { .. });
        self.workspace.outbox().entries(|entry| (is_own_creation(entry) || entry.concerns(&route)) && wanted(entry))
    }

    /// Whether the entry was refused or taken back, and belongs to this tab.
    pub fn is_returned_here(self, entry: &QueueEntry) -> bool {
        entry.tab == Some(self.id) && matches!(entry.state, EntryState::Returned(_))
    }

    /// Whether the tab has a draft or an undelivered write.
    pub fn has_unsaved_work(self) -> bool {
        self.is_dirty() || !self.entries(QueueEntry::is_undelivered).is_empty()
    }

    /// Focuses an input of a new screen, unless its tab is in the background.
    pub fn focus_first(self, selector: &'static str) {
        if untrack(|| self.is_active()) {
            browser::focus_soon(selector);
        }
    }

    /// The current value of a query parameter in the tab's URL.
    pub fn parameter(self, name: &str) -> Option<String> {
        self.route()?.query.remove(name)
    }

    pub fn edit(self, change: impl FnOnce(&mut OpenTab)) {
        self.workspace.tabs.try_maybe_update(|tabs| {
            let Some(tab) = tabs.iter_mut().find(|tab| tab.id == self.id) else { return (false, ()) };
            let before = tab.clone();
            change(tab);
            (*tab != before, ())
        });
    }

    pub fn draft(self) -> Option<TabDraft> {
        self.workspace.drafts.with_value(|drafts| drafts.get(&self.id).cloned())
    }

    pub fn set_draft(self, draft: Option<TabDraft>) {
        self.workspace.set_draft(self.id, draft);
    }

    /// Shows another screen in this tab and drops its draft, as when a new object has been saved.
    pub fn replace_route(self, route: Route, title: String) {
        self.edit(|tab| (tab.route, tab.title, tab.dirty) = (route, title, false));
        self.workspace.set_draft(self.id, None);
    }
}
