//! Storing a form's unsaved input in the browser, and restoring it.

use api::ApiError;
use model::merge::rebase;
use serde_json::Value;

use super::path;
use super::state::Form;
use crate::platform::prelude::*;
use crate::platform::storage::{Draft, TabDraft};
use crate::ui::workspace::Tab;

/// These fields are never stored in the browser.
const SECRET_FIELDS: [&str; 2] = ["password", "confirmation"];

impl Form {
    /// What was typed, without any password.
    pub fn storable(self) -> Value {
        let mut typed = self.draft.get();
        for field in SECRET_FIELDS.into_iter().filter(|field| self.base.with(|base| base.get(field).is_some())) {
            path::set(&mut typed, field, "".into());
        }
        typed
    }

    /// Restores the tab's draft into the form, and from then on stores what is typed. While `queued` is true, the tab
    /// is not marked as unsaved.
    pub fn keep_draft(self, tab: Tab, queued: Signal<bool>) {
        let place = tab.route().map(|route| route.place);
        if let Some(draft) = tab.draft().filter(|draft| Some(&draft.place) == place.as_ref()) {
            self.restore(draft.form);
        }
        let title = Memo::new(move |_| tab.workspace.find(tab.id).map(|tab| tab.title));
        effect(move || {
            title.track();
            // Once the tab shows another screen, this form must not write its draft any more.
            if tab.route().map(|route| route.place) == place {
                let dirty = self.store_draft(tab) && !queued.get();
                tab.edit(|tab| tab.dirty = dirty);
            }
        });
    }

    /// Stores the form's unsaved input as the tab's draft. Returns whether there was any.
    pub fn store_draft(self, tab: Tab) -> bool {
        let open = untrack(|| tab.workspace.find(tab.id)).filter(|_| self.is_dirty());
        let draft = open.map(|open| TabDraft { place: open.route.place, title: open.title, form: self.to_draft() });
        let has_draft = draft.is_some();
        tab.set_draft(draft);
        has_draft
    }

    fn to_draft(self) -> Draft {
        Draft {
            base: self.base.get(),
            typed: self.storable(),
            invalid_inputs: self.invalid_inputs.get(),
            conflicts: self.conflicts.get(),
            refusal: self.failure.get(),
        }
    }

    /// Restores a draft, and merges it with the form's current values, which may be newer or have more fields.
    fn restore(self, draft: Draft) {
        let present = self.base.get_untracked();
        self.base.set(draft.base);
        self.draft.set(draft.typed);
        self.invalid_inputs.set(draft.invalid_inputs);
        self.conflicts.set(draft.conflicts);
        self.show_refusal(draft.refusal);
        self.merge_stored(present);
    }

    /// Turns an edit that came back from the queue into unsaved changes again.
    pub fn take_back(self, base: &Value, mine: &Value, refusal: Option<ApiError>) {
        self.base.update(|own| *own = rebase(mine, base, own));
        self.show_refusal(refusal);
    }
}
