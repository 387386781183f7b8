//! A screen's handle on the tab that it is in.

use wasm_bindgen::JsCast;

use super::desk::{OpenTab, TabDraft};
use super::workspace::Workspace;
use crate::browser;
use crate::offline::{Entry, State};
use crate::prelude::*;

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
    pub fn entries(self, wanted: impl Fn(&Entry) -> bool) -> Vec<Entry> {
        let Some(route) = self.route() else { return Vec::new() };
        self.workspace.outbox().entries(|entry| (entry.tab == Some(self.id) || entry.concerns(&route)) && wanted(entry))
    }

    /// Whether an entry has come back from the queue to this very tab.
    pub fn is_given(self, entry: &Entry) -> bool {
        entry.tab == Some(self.id) && matches!(entry.state, State::Returned(_))
    }

    /// Whether anything here has not reached the server.
    pub fn has_work(self) -> bool {
        self.is_dirty() || !self.entries(Entry::is_open).is_empty()
    }

    /// Focuses an input of a new screen, unless its tab is in the background.
    pub fn focus_first(self, selector: &'static str) {
        if untrack(|| self.is_active()) {
            browser::focus_soon(selector);
        }
    }

    /// A value of the address's query, as it is now.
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

    /// Gives the form the tab's draft, and from then on keeps what is typed. While `queued`, it is not unsaved.
    pub fn keep_draft(self, form: Form, queued: Signal<bool>) {
        let place = self.route().map(|route| route.place);
        let kept = self.workspace.drafts.with_value(|drafts| drafts.get(&self.id).cloned());
        kept.filter(|draft| Some(&draft.place) == place.as_ref())
            .into_iter()
            .for_each(|draft| form.restore(draft.form));
        let title = Memo::new(move |_| self.workspace.find(self.id).map(|tab| tab.title));
        Effect::new(move || {
            title.track();
            // A tab that has turned into another screen has no more use for this form.
            if self.route().map(|route| route.place) == place {
                let dirty = self.store_draft(form) && !queued.get();
                self.edit(|tab| tab.dirty = dirty);
            }
        });
    }

    /// Whether there was anything to store.
    pub fn store_draft(self, form: Form) -> bool {
        let tab = untrack(|| self.workspace.find(self.id)).filter(|_| form.is_dirty());
        let draft = tab.map(|tab| TabDraft { place: tab.route.place, title: tab.title, form: form.to_draft() });
        let has_draft = draft.is_some();
        self.workspace.set_draft(self.id, draft);
        has_draft
    }

    /// Shows another screen in this tab, as a new object's does once it is saved.
    pub fn turn_into(self, route: Route, title: String) {
        self.edit(|tab| (tab.route, tab.title, tab.dirty) = (route, title, false));
        self.workspace.set_draft(self.id, None);
    }

    /// The panel stays in the page while hidden, which keeps its fields, results and scroll position.
    pub(super) fn panel(self) -> AnyView {
        let screen = Memo::new(move |_| self.workspace.find(self.id).map(|tab| (tab.route.area, tab.route.place)));
        let content = move || {
            let (area, place) = screen.get()?;
            provide_context(self);
            Some(untrack(|| (area.facts().screen)(place).unwrap_or_else(missing_state)))
        };
        let (element, active) = (NodeRef::<leptos::html::Div>::new(), Memo::new(move |_| self.is_active()));
        // Coming back puts the focus where it was, unless one is moving along the tab bar.
        let focused = StoredValue::new_local(None::<web_sys::HtmlElement>);
        Effect::new(move || {
            if let (true, Some(panel)) = (active.get(), element.get()) {
                let last =
                    focused.get_value().filter(|last| last.is_connected()).unwrap_or_else(|| panel.clone().into());
                browser::soon(move || {
                    let holder = document().active_element();
                    let is_along_bar =
                        holder.iter().any(|holder| holder.matches("[role='tab']:focus-visible") == Ok(true));
                    if browser::open_dialog().is_none() && !is_along_bar && !panel.contains(holder.as_deref()) {
                        browser::focus_in_place(&last);
                    }
                });
            }
        });
        view! {
            <div class="layer" class:behind=move || !active.get()>
                <div
                    node_ref=element
                    tabindex=0
                    on:focusin=move |event| drop(focused.try_set_value(event.target().and_then(|target| target.dyn_into().ok())))
                    class="panel"
                    role="tabpanel"
                    id=format!("panel-{}", self.id)
                    aria-labelledby=format!("tab-{}", self.id)
                    hidden=move || !active.get()
                >
                    {content}
                </div>
            </div>
        }
        .into_any()
    }
}
