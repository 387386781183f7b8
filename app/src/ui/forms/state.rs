//! A form's state. The draft is JSON, so one set of inputs serves every type. Fields have the names that the server
//! uses in its errors.

use std::collections::{BTreeMap, BTreeSet};

use api::ApiError;
use model::Problem;
use model::check::Checker;
use model::history::differences;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::lock::FieldLock;
use super::path;
use crate::platform::errors::local_error;
use crate::platform::prelude::*;
use crate::platform::storage::InvalidInput;
use crate::platform::text;
use crate::ui::overlay::{Overlay, use_overlay};
use crate::ui::widgets::{Tone, banner};

/// Messages by field name.
pub(super) type Messages = BTreeMap<String, String>;

/// Checks a draft, and returns it as it would be sent. `None` if it does not fit the form's type.
type Tidy = Box<dyn Fn(&Value, &mut Checker<'_>) -> Option<Value> + Send + Sync>;

#[derive(Clone, Copy)]
pub struct Form {
    pub(super) session: Session,
    pub(super) overlay: Overlay,
    pub(in crate::ui) base: RwSignal<Value>,
    pub(in crate::ui) draft: RwSignal<Value>,
    /// The draft as it would be sent, or else the error messages for its fields.
    validation: Memo<Result<Value, Messages>>,
    /// Input that cannot go into the draft, such as half a date.
    pub(super) invalid_inputs: RwSignal<BTreeMap<String, InvalidInput>>,
    /// The fields that someone else has changed too, until the user chooses which value to keep.
    pub(super) conflicts: RwSignal<BTreeSet<String>>,
    pub(super) refused: RwSignal<Messages>,
    /// The fields that the user has changed and left. Others show their error only after an attempt to save.
    pub(super) visited: RwSignal<BTreeSet<String>>,
    attempted: RwSignal<bool>,
    /// A form of its own within this one, such as a box to tick, that has to be valid too.
    pub(super) condition: StoredValue<Option<Callback<(), bool>>>,

    pub(super) locks: StoredValue<Option<Callback<String, Option<FieldLock>>>>,
    pub(super) marks_changes: bool,
    pub failure: RwSignal<Option<ApiError>>,
    pub busy: RwSignal<bool>,
}

pub fn to_json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

impl Form {
    pub fn new<T: Check + Serialize + DeserializeOwned + 'static>(initial: &T) -> Self {
        Self::checked_by(initial, T::check)
    }

    pub fn checked_by<T: Serialize + DeserializeOwned>(
        initial: &T,
        check: impl Fn(&mut T, &mut Checker<'_>) + Send + Sync + 'static,
    ) -> Self {
        let tidy = move |draft: &Value, checker: &mut Checker<'_>| {
            let mut value: T = json::read(draft)?;
            check(&mut value, checker);
            Some(to_json(&value))
        };
        Self::of_json(to_json(initial), Box::new(tidy))
    }

    fn of_json(initial: Value, tidy: Tidy) -> Self {
        let session = use_session();
        let configuration = session.configuration();
        let draft = RwSignal::new(initial.clone());
        let validation = Memo::new(move |_| {
            let mut checker = Checker::new(&configuration, time::now());
            let value = draft.with(|draft| tidy(draft, &mut checker)).ok_or_else(Messages::new)?;
            let word = |(field, problem): (String, Problem)| (field, problem.message(language::current()));
            checker.finish().map(|()| value).map_err(|refusal| gathered(refusal.fields.into_iter().map(word)))
        });
        Self {
            session,
            overlay: use_overlay(),
            base: RwSignal::new(initial),
            draft,
            validation,
            invalid_inputs: RwSignal::default(),
            refused: RwSignal::default(),
            visited: RwSignal::default(),
            attempted: RwSignal::new(false),
            conflicts: RwSignal::default(),

            condition: StoredValue::new(None),
            locks: StoredValue::new(None),
            marks_changes: true,
            failure: RwSignal::new(None),
            busy: RwSignal::new(false),
        }
    }

    /// Turns off the highlighting of changed fields, for a form that edits no stored values.
    pub fn without_change_marks(self) -> Self {
        Self { marks_changes: false, ..self }
    }

    /// Decides for each field name whether it is read-only.
    pub fn lock_with(self, locks: impl Fn(&str) -> Option<FieldLock> + Send + Sync + 'static) {
        self.locks.set_value(Some(Callback::new(move |field: String| locks(&field))));
    }

    pub fn values(self) -> Value {
        self.draft.get()
    }

    pub fn get<T: DeserializeOwned + Default>(self, path: &str) -> T {
        self.json_at(path).as_ref().and_then(json::read).unwrap_or_default()
    }

    fn json_at(self, path: &str) -> Option<Value> {
        self.draft.with(|draft| path::get(draft, path).cloned())
    }

    pub fn set(self, path: &str, value: impl Serialize) {
        self.set_json(path, to_json(&value));
    }

    fn set_json(self, path: &str, value: Value) {
        self.draft.update(|draft| path::set(draft, path, value));
        self.clear_invalid(path);
        self.conflicts.maybe_update(|fields| fields.remove(path));
        self.refused.update(|messages| messages.retain(|field, _| !path::overlap(field, path)));
    }

    pub fn set_all(self, values: Value) {
        self.draft.set(values);
    }

    /// Sets a value that does not count as unsaved work.
    pub fn suggest(self, path: &str, value: impl Serialize) {
        self.base.update(|base| path::set(base, path, to_json(&value)));
        self.set(path, value);
    }

    pub fn remove(self, path: &str) {
        self.draft.update(|draft| path::remove(draft, path));
        // The later items of a list move up, and what is known about them has to follow.
        let moved = |(field, input): (String, InvalidInput)| Some((path::after_removal(&field, path)?, input));
        self.invalid_inputs.update(|inputs| *inputs = gathered(std::mem::take(inputs).into_iter().filter_map(moved)));
        self.refused
            .update(|messages| messages.retain(|field, _| path::after_removal(field, path).as_ref() == Some(field)));
        self.refused.update(|messages| messages.retain(|field, _| !path::overlap(field, path)));
    }

    pub(super) fn mark_invalid(self, path: &str, typed: &str, problem: &Problem) {
        let input = InvalidInput { typed: typed.to_owned(), message: problem.message(language::current()) };
        self.invalid_inputs.update(|inputs| drop(inputs.insert(path.to_owned(), input)));
    }

    pub(super) fn clear_invalid(self, path: &str) {
        self.invalid_inputs.maybe_update(|inputs| inputs.remove(path).is_some());
    }

    /// Whether an input shows text that is not in the draft, such as half a date or a name that was not chosen.
    pub fn has_invalid_input(self) -> bool {
        self.invalid_inputs.with(|inputs| !inputs.is_empty())
    }

    /// The message for one item of a list. The list's own message counts only if none of its items has one.
    pub(super) fn message_of_item(self, list: &str, path: &str) -> Option<String> {
        let names_an_item = |messages: &Messages| {
            messages.keys().any(|field| field != list && path::overlap(field, list) && field.len() > list.len())
        };
        let is_about_items = || {
            self.refused.with(names_an_item)
                || self.validation.with(|validation| validation.as_ref().is_err_and(names_an_item))
        };
        self.message(path).or_else(|| self.message(list).filter(|_| !is_about_items()))
    }

    pub(super) fn invalid_text(self, path: &str) -> Option<String> {
        self.invalid_inputs.with(|inputs| Some(inputs.get(path)?.typed.clone()))
    }

    /// The names of the fields with unsaved changes.
    pub fn changed(self) -> BTreeSet<String> {
        let changed = differences(self.base.get(), self.draft.get()).into_iter().map(|change| change.field);
        gathered(changed.chain(self.invalid_inputs.get().into_keys()))
    }

    pub fn is_dirty(self) -> bool {
        !self.changed().is_empty()
    }

    pub(super) fn message(self, field: &str) -> Option<String> {
        let shown = self.attempted.get() || self.visited.with(|visited| visited.contains(field));
        let of = |messages: &Messages| messages.get(field).cloned();
        let own = || {
            self.invalid_inputs
                .with(|inputs| Some(inputs.get(field)?.message.clone()))
                .or_else(|| self.validation.with(|validation| of(validation.as_ref().err()?)))
        };
        shown.then(own).flatten().or_else(|| self.refused.with(of))
    }

    pub fn discard(self) {
        self.draft.set(self.base.get_untracked());
        self.invalid_inputs.set(BTreeMap::new());
        self.forget_messages();
    }

    /// Takes the values that the server has stored for this form's save. `since` is the draft that was sent; whatever
    /// the user has typed after that is kept.
    pub fn accept_saved(self, stored: Value, since: &Value) {
        self.draft.update(|draft| *draft = model::merge::rebase(since, draft, &stored));
        self.base.set(stored);
        self.forget_messages();
    }

    fn forget_messages(self) {
        self.conflicts.set(BTreeSet::new());
        self.refused.set(Messages::new());
        self.visited.set(BTreeSet::new());
        self.attempted.set(false);
        self.failure.set(None);
    }

    /// Validates the draft, and returns it normalised. If it is invalid, the fields show their errors.
    pub fn checked<T: DeserializeOwned>(self) -> Option<T> {
        json::read(&self.checked_json()?)
    }

    fn checked_json(self) -> Option<Value> {
        if self.conflicts.with_untracked(|fields| !fields.is_empty()) {
            browser::focus_soon(".conflicts button");
            return None;
        }
        self.attempted.set(true);
        let value =
            self.validation.get_untracked().ok().filter(|_| self.invalid_inputs.with_untracked(BTreeMap::is_empty));
        if value.is_none() {
            self.failure.set(None);
            browser::next_tick(move || self.point_at_error());
        }
        let value = value?;
        let condition = self.condition.get_value().and_then(|condition| condition.try_run(()));
        (condition != Some(false)).then_some(value)
    }

    /// Focuses the first wrong input. If no input shows the error, the banner does, so that saving never fails in silence.
    fn point_at_error(self) {
        if let Some(input) = browser::find_in_active_view("[aria-invalid='true']") {
            input.focus().ok();
        } else if let Some(validation) = self.validation.try_get_untracked()
            && browser::find_in_active_view(".message[role='alert']").is_none()
        {
            let typed = self.invalid_inputs.get_untracked().into_iter().map(|(field, input)| (field, input.message));
            let lines = typed
                .chain(validation.err().unwrap_or_default())
                .map(|(field, message)| format!(" {}: {message}", text::field(&field)));
            let error = local_error(Problem::InvalidFields);
            self.fail(ApiError { message: error.message.clone() + &lines.collect::<String>(), ..error });
        }
    }

    pub fn failure_banner(self) -> AnyView {
        // While there are conflicts, their banner explains the failure.
        let shown = move || self.failure.get().filter(|_| self.conflicts.with(BTreeSet::is_empty));
        live(move || shown().map(|error| banner(Tone::Danger, error.message)))
    }

    /// The error message for a part of the form that is not a single input, such as a table.
    pub fn message_for(self, field: impl Into<String>) -> AnyView {
        let field = field.into();
        live(move || self.message(&field).map(|message| view! { <p class="message" role="alert">{message}</p> }))
    }
}
