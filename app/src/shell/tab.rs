//! A screen's handle on the tab that it is in.

use super::workspace::{OpenTab, Workspace};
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
        self.workspace.active_id() == Some(self.id)
    }

    pub fn is_dirty(self) -> bool {
        self.workspace.find(self.id).is_some_and(|tab| tab.dirty)
    }

    /// A value of the address's query, as it is now.
    pub fn parameter(self, name: &str) -> Option<String> {
        untrack(|| self.workspace.find(self.id))?.route.query.remove(name)
    }

    pub fn edit(self, change: impl FnOnce(&mut OpenTab)) {
        self.workspace.tabs.try_maybe_update(|tabs| {
            let Some(tab) = tabs.iter_mut().find(|tab| tab.id == self.id) else { return (false, ()) };
            let before = tab.clone();
            change(tab);
            (*tab != before, ())
        });
    }

    /// Marks the tab for as long as the form has unsaved work.
    pub fn follow(self, form: Form) {
        Effect::new(move || {
            let dirty = form.is_dirty();
            self.edit(|tab| tab.dirty = dirty);
        });
    }

    /// Shows another screen in this tab, as a new object's does once it is saved.
    pub fn turn_into(self, route: Route) {
        self.edit(|tab| (tab.route, tab.dirty) = (route, false));
    }

    /// The panel stays in the page while hidden, which keeps its fields, results and scroll position.
    pub(super) fn panel(self) -> AnyView {
        let screen = Memo::new(move |_| self.workspace.find(self.id).map(|tab| (tab.route.area, tab.route.place)));
        let content = move || {
            let (area, place) = screen.get()?;
            provide_context(self);
            Some(untrack(|| (area.facts().screen)(place).unwrap_or_else(missing_state)))
        };
        view! {
            <div
                class="panel"
                role="tabpanel"
                id=format!("panel-{}", self.id)
                aria-labelledby=format!("tab-{}", self.id)
                hidden=move || !self.is_active()
            >
                {content}
            </div>
        }
        .into_any()
    }
}
