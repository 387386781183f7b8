//! The open tabs as plain data.

use std::collections::BTreeMap;

use crate::platform::offline::{Outbox, RestoredWorkspace};
use crate::platform::offline::{QueueEntry, WriteKind};
use crate::platform::prelude::*;
use crate::platform::storage::keys::DRAFTS;
use crate::platform::storage::{OpenTab, SavedTabs, TabDraft, UserStore};
use crate::ui::dialogs::Confirmation;
use crate::ui::overlay::{Overlay, use_overlay};

const REOPEN_LIMIT: usize = 20;

#[derive(Clone, Copy)]
pub struct Workspace {
    pub session: Session,
    pub tabs: RwSignal<Vec<OpenTab>>,
    /// Tab ids, least recently used first. The last one is the active tab.
    pub used: RwSignal<Vec<u32>>,
    /// The active tab, set only after it has been painted. Work that should not slow down a switch of tabs tracks this.
    pub painted: RwSignal<Option<u32>>,
    pub overlay: Overlay,
    pub closed: RwSignal<Vec<OpenTab>>,
    pub user_store: UserStore,
    pub(super) drafts: StoredValue<BTreeMap<u32, TabDraft>>,
    outbox: StoredValue<Outbox>,
}

impl std::ops::Deref for Workspace {
    type Target = Overlay;

    fn deref(&self) -> &Overlay {
        &self.overlay
    }
}

pub fn use_workspace() -> Workspace {
    expect_context()
}

impl Workspace {
    pub fn new(
        session: Session,
        RestoredWorkspace { user_store, key, saved, drafts, outbox, lock }: RestoredWorkspace,
    ) -> Self {
        let workspace = Self {
            session,
            tabs: RwSignal::new(saved.tabs),
            painted: RwSignal::new(saved.used.last().copied()),
            used: RwSignal::new(saved.used),
            closed: RwSignal::new(saved.closed),
            overlay: use_overlay(),
            user_store,
            drafts: StoredValue::new(drafts),
            outbox: StoredValue::new(outbox),
        };
        workspace.follow_paint();
        effect(move || {
            workspace.painted.track();
            let (tabs, used, closed) = (workspace.tabs.get(), workspace.used.get_untracked(), workspace.closed.get());
            user_store.put_in_background(key.clone(), Some(&SavedTabs { tabs, used, closed }));
        });
        on_cleanup(move || drop(lock));
        workspace
    }

    fn follow_paint(self) {
        let shown = Memo::new(move |_| (self.active_id(), self.tabs.with(Vec::len)));
        let paint = move || {
            if let Some((active, _)) = shown.try_get_untracked() {
                self.painted.maybe_update(|painted| std::mem::replace(painted, active) != active);
            }
        };
        Effect::new(move |earlier_count: Option<usize>| {
            let (_, count) = shown.get();
            // Opening or closing a tab does not wait for the paint. The tabs are saved when `painted` changes, and a
            // reload before that would undo the opening or closing.
            if earlier_count == Some(count) {
                browser::after_paint(paint)
            } else {
                paint()
            }
            count
        });
    }

    pub fn outbox(self) -> Outbox {
        self.outbox.get_value()
    }

    pub fn active_id(self) -> Option<u32> {
        self.used.with(|used| used.last().copied())
    }

    pub fn find(self, id: u32) -> Option<OpenTab> {
        self.tabs.try_with(|tabs| tabs.iter().find(|tab| tab.id == id).cloned()).flatten()
    }

    pub fn active(self) -> Option<OpenTab> {
        self.find(self.active_id()?)
    }

    pub fn activate(self, id: u32) {
        self.used.update(|used| {
            used.retain(|other| *other != id);
            used.push(id);
        });
    }

    /// Activates the tab that already shows this object or search, or else opens a new one.
    pub fn open(self, route: Route) {
        self.activate(self.tab_for(route));
    }

    /// Like `open`, but reuses only a tab with the same search. It also reuses the form of a new object.
    pub fn open_exactly(self, route: Route) {
        self.activate(self.latest_tab(|tab| tab.route == route).unwrap_or_else(|| self.add_tab(route)));
    }

    pub fn open_another(self, route: Route) {
        self.activate(self.add_tab(route));
    }

    /// Finds or adds the tab for a route. An added tab stays in the background.
    pub(super) fn tab_for(self, route: Route) -> u32 {
        let shows_it = |tab: &OpenTab| {
            (tab.route.area, &tab.route.place) == (route.area, &route.place)
                && route.place != Place::New
                && (route.query.is_empty() || tab.route.query == route.query)
        };
        self.latest_tab(shows_it).unwrap_or_else(|| self.add_tab(route))
    }

    /// The most recently used of the wanted tabs.
    pub(super) fn latest_tab(self, wanted: impl Fn(&OpenTab) -> bool) -> Option<u32> {
        untrack(|| self.used.get().into_iter().rev().find(|id| self.find(*id).is_some_and(|tab| wanted(&tab))))
    }

    fn add_tab(self, route: Route) -> u32 {
        // The id is random because tabs can move between windows, and must stay unique there.
        let id = browser::random_number();
        self.tabs.update(|tabs| tabs.push(OpenTab { id, title: (route.area.info().title)(), route, dirty: false }));
        self.used.update(|used| used.insert(0, id));
        id
    }

    /// Activates the tab that is `places` to the right of the active one, wrapping around at either end.
    pub fn activate_relative(self, places: isize) {
        let (tabs, active) = (self.tabs.get_untracked(), untrack(|| self.active_id()));
        let position = tabs.iter().position(|tab| Some(tab.id) == active).unwrap_or(0) as isize + places;
        position
            .checked_rem_euclid(tabs.len() as isize)
            .and_then(|position| tabs.get(position as usize))
            .inspect(|tab| self.activate(tab.id));
    }

    /// Moves a tab `places` to the right, stopping at either end.
    pub fn move_tab(self, id: u32, places: isize) {
        self.tabs.update(|tabs| {
            if let Some(position) = tabs.iter().position(|tab| tab.id == id) {
                let tab = tabs.remove(position);
                tabs.insert(position.saturating_add_signed(places).min(tabs.len()), tab);
            }
        });
    }

    pub fn reopen_last(self) {
        self.closed.try_update(Vec::pop).flatten().into_iter().for_each(|tab| self.open(tab.route));
    }

    /// Closes a tab, after asking the user if it has unsaved changes.
    pub fn close(self, id: u32) {
        match untrack(|| self.find(id)) {
            Some(tab) if tab.dirty || !self.refused_forms(id).is_empty() => {
                let sending = if self.outbox().has_waiting_from(id) { text::save_goes_on() } else { String::new() };
                Confirmation::new(
                    text::close_unsaved(),
                    format!("{} {sending}", text::unsaved_in(&tab.title)),
                    text::discard_and_close(),
                )
                .confirm_then(*self, move || self.remove(id))
            }
            _ => self.remove(id),
        }
    }

    /// The refused saves that the tab could not turn into a draft, because it could not load their object.
    fn refused_forms(self, id: u32) -> Vec<QueueEntry> {
        untrack(|| {
            self.outbox().entries(|entry| {
                entry.tab == Some(id) && entry.refusal().is_some() && !matches!(entry.kind, WriteKind::Roles { .. })
            })
        })
    }

    fn remove(self, id: u32) {
        // They would otherwise open the tab again.
        self.refused_forms(id).iter().for_each(|entry| self.outbox().remove(&entry.id));
        self.closed.update(|closed| {
            closed.extend(untrack(|| self.find(id)));
            closed.drain(..closed.len().saturating_sub(REOPEN_LIMIT));
        });
        self.discard(id);
    }

    /// Closes a tab without asking, and without adding it to the tabs that can be reopened.
    pub fn discard(self, id: u32) {
        self.used.try_update(|used| used.retain(|other| *other != id));
        self.tabs.try_update(|tabs| tabs.retain(|tab| tab.id != id));
        self.set_draft(id, None);
    }

    pub(super) fn set_draft(self, id: u32, draft: Option<TabDraft>) {
        self.drafts.try_update_value(|drafts| {
            if drafts.get(&id) != draft.as_ref() {
                self.user_store.put_in_background(format!("{DRAFTS}{id}"), draft.as_ref());
                drafts.remove(&id);
                drafts.extend(draft.map(|draft| (id, draft)));
            }
        });
    }
}
