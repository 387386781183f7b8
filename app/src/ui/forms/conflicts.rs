//! Merging a form with what someone else has saved. Where both changed the same field, the user chooses.

use api::history::LastChange;
use model::RefusalKind;
use model::merge::{is_same, merge};
use serde_json::Value;

use super::path;
use super::state::Form;
use crate::platform::errors::local_error;
use crate::platform::prelude::*;
use crate::ui::records::{author, field_value};
use crate::ui::server_data::ServerData;
use crate::ui::widgets::{Tone, action, banner, detail};

impl Form {
    /// Merges newly stored values into the form, and keeps what the user has typed.
    pub fn merge_stored(self, stored: Value) {
        if self.base.with_untracked(|base| *base == stored) {
            return;
        }
        let merged = merge(&self.base.get_untracked(), &self.draft.get_untracked(), &stored);
        // Invalid input, such as half a date, is not in the draft, but still counts as an edit.
        let half_typed = self.invalid_inputs.get_untracked();
        let has_changed = |field: &&String| {
            self.base.with_untracked(|base| !is_same(path::get(base, field), path::get(&stored, field)))
        };
        self.conflicts.update(|fields| {
            fields.extend(merged.conflicts.into_iter().chain(half_typed.keys().filter(has_changed).cloned()));
            fields.retain(|field| {
                half_typed.contains_key(field) || !is_same(path::get(&merged.value, field), path::get(&stored, field))
            });
        });
        if self.failure.with_untracked(|failure| failure.as_ref().is_some_and(|error| error.kind == RefusalKind::Stale))
        {
            // The refused save is not repeated here, so say that it is still to be done.
            let is_still_to_save = self.conflicts.with_untracked(|fields| fields.is_empty()) && merged.value != stored;
            self.failure.set(is_still_to_save.then(|| local_error(model::Problem::MergedNotSaved)));
        }
        self.draft.set(merged.value);
        self.base.set(stored);
    }

    /// For a new object, where nobody else's values can conflict with what was typed.
    pub fn keep_own_values(self) {
        self.conflicts.update(|fields| fields.clear());
    }

    /// Lists the conflicts. If `object` is given, it also shows who made each of the other changes.
    pub fn conflicts_banner(self, object: Option<Key>) -> AnyView {
        let has_conflicts = Memo::new(move |_| self.conflicts.with(|fields| !fields.is_empty()));
        let content = move || {
            let object = object.clone();
            // The banner may appear far above the field that the user is looking at.
            browser::next_tick(|| {
                browser::find_in_active_view(".conflicts").iter().for_each(|banner| browser::scroll_into_view(banner))
            });
            let changes = object.map(|object| ServerData::new(move || api::history::last_changes(object.clone())));
            let row = move |field: String| self.conflict(field, changes);
            view! { <div class="conflicts"><p>{text::changed_meanwhile()}</p>{keyed(move || self.conflicts.get(), String::clone, row)}</div> }
        };
        live(move || has_conflicts.get().then(|| banner(Tone::Warning, untrack(&content))))
    }

    fn conflict(self, field: String, changes: Option<ServerData<Vec<LastChange>>>) -> AnyView {
        let (label, field) = (text::field(&field), StoredValue::new(field));
        let side = move |whole: RwSignal<Value>| {
            Memo::new(move |_| whole.with(|whole| path::get(whole, &field.get_value()).cloned()))
        };
        let (mine, theirs) = (side(self.draft), side(self.base));
        let shown =
            move |value: Memo<Option<Value>>| move || field_value(&field.get_value(), &value.get().unwrap_or_default());
        let half_typed = move || self.invalid_text(&field.get_value());
        let choose = move |value: Memo<Option<Value>>| {
            let field = field.get_value();
            match value.get() {
                _ if value == mine => {}
                Some(value) => self.set(&field, value),
                None => self.remove(&field),
            }
            self.conflicts.update(|fields| _ = fields.remove(&field));
            browser::focus_soon(".conflicts button, [aria-keyshortcuts='Control+S']");
        };
        let authorship = move || {
            let change = changes?.get()?.into_iter().find(|change| change.field == field.get_value())?;
            Some(detail((author(&change.author), " · ", time::date_and_time(change.at))))
        };
        view! {
            <div class="conflict" role="group" aria-label=label.clone()>
                <strong>{label.clone()}</strong>
                <div class="side-of">{detail(text::yours())}<p>{live(move || half_typed().map_or_else(shown(mine), IntoAny::into_any))}</p>{action(text::keep_yours(), move || choose(mine)).as_button()}</div>
                <div class="side-of">{detail(text::theirs())}<p>{shown(theirs)}{authorship}</p>{action(text::take_theirs(), move || choose(theirs)).as_button()}</div>
            </div>
        }
        .into_any()
    }
}
