//! A form's state. The draft is JSON, so one set of fields serves every type, addressed by the same
//! names that the server uses in its errors.

mod dates;
mod editor;
mod field;
mod inputs;
mod passwords;
mod path;
mod query;

use std::collections::{BTreeMap, BTreeSet};

use api::ApiError;
use domain::check::Checker;
use domain::history::differences;
use domain::{Problem, RefusalKind};
pub use editor::{Editable, Editor, creation_frame, creation_screen, edit_screen, show_created};
pub use field::{Field, Lock};
pub use passwords::NewPasswordDraft;
pub use query::query_criterion;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::browser;
use crate::prelude::*;

/// Messages by field name.
type Messages = BTreeMap<String, String>;

#[derive(Clone, Copy)]
pub struct Form {
    session: Session,
    base: RwSignal<Value>,
    draft: RwSignal<Value>,
    /// The draft as it would be sent, or what is wrong with it.
    verdict: Memo<Result<Value, Messages>>,
    /// Input that cannot go into the draft, such as half a date.
    unreadable: RwSignal<Messages>,
    refused: RwSignal<Messages>,
    /// A field shows its problem once it has been left, or after an attempt to save.
    visited: RwSignal<BTreeSet<String>>,
    attempted: RwSignal<bool>,
    /// Fires when the draft is replaced, for the inputs that keep text of their own.
    resets: Trigger,
    locks: StoredValue<Option<Callback<String, Option<Lock>>>>,
    marks_changes: bool,
    pub failure: RwSignal<Option<ApiError>>,
    pub busy: RwSignal<bool>,
}

fn to_json(value: &impl Serialize) -> Value {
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
        let session = use_session();
        let configuration = session.configuration();
        let draft = RwSignal::new(to_json(initial));
        let verdict = Memo::new(move |_| {
            let mut value: T = serde_json::from_value(draft.get()).map_err(|_| Messages::new())?;
            let mut checker = Checker::new(&configuration, time::now());
            check(&mut value, &mut checker);
            let word = |(field, problem): (String, Problem)| (field, problem.message(text::language()));
            checker.finish().map(|()| to_json(&value)).map_err(|refusal| refusal.fields.into_iter().map(word).collect())
        });
        Self {
            session,
            base: RwSignal::new(to_json(initial)),
            draft,
            verdict,
            unreadable: RwSignal::default(),
            refused: RwSignal::default(),
            visited: RwSignal::default(),
            attempted: RwSignal::new(false),
            resets: Trigger::new(),
            locks: StoredValue::new(None),
            marks_changes: true,
            failure: RwSignal::new(None),
            busy: RwSignal::new(false),
        }
    }

    /// For a form that changes no stored values, so that there is nothing to highlight.
    pub fn unmarked(self) -> Self {
        Self { marks_changes: false, ..self }
    }

    /// Decides for each field name whether it is read-only.
    pub fn lock_with(self, locks: impl Fn(&str) -> Option<Lock> + Send + Sync + 'static) {
        self.locks.set_value(Some(Callback::new(move |field: String| locks(&field))));
    }

    pub fn field(self, name: impl Into<String>) -> Field {
        Field::new(self, name.into())
    }

    pub fn whole(self) -> Value {
        self.draft.get()
    }

    pub fn get<T: DeserializeOwned + Default>(self, path: &str) -> T {
        self.draft.with(|draft| T::deserialize(path::get(draft, path)?).ok()).unwrap_or_default()
    }

    pub fn set(self, path: &str, value: impl Serialize) {
        self.draft.update(|draft| path::set(draft, path, to_json(&value)));
        self.unreadable.update(|messages| drop(messages.remove(path)));
        self.refused.update(|messages| messages.retain(|field, _| !path::overlap(field, path)));
    }

    /// Sets a value that does not count as unsaved work.
    pub fn suggest(self, path: &str, value: impl Serialize) {
        self.base.update(|base| path::set(base, path, to_json(&value)));
        self.set(path, value);
    }

    pub fn remove(self, path: &str) {
        self.draft.update(|draft| path::remove(draft, path));
        self.refused.update(|messages| messages.retain(|field, _| !path::overlap(field, path)));
    }

    fn mark_unreadable(self, path: &str, problem: &Problem) {
        self.unreadable.update(|messages| drop(messages.insert(path.to_owned(), problem.message(text::language()))));
    }

    /// The names of the fields with unsaved changes.
    pub fn changed(self) -> BTreeSet<String> {
        let changed = differences(self.base.get(), self.draft.get()).into_iter().map(|change| change.field);
        changed.chain(self.unreadable.get().into_keys()).collect()
    }

    pub fn is_dirty(self) -> bool {
        !self.changed().is_empty()
    }

    fn message(self, field: &str) -> Option<String> {
        let shown = self.attempted.get() || self.visited.with(|visited| visited.contains(field));
        let of = |messages: &Messages| messages.get(field).cloned();
        let own = || self.unreadable.with(of).or_else(|| self.verdict.with(|verdict| of(verdict.as_ref().err()?)));
        shown.then(own).flatten().or_else(|| self.refused.with(of))
    }

    pub fn discard(self) {
        self.reset(&self.base.get_untracked());
    }

    pub fn reset(self, value: &impl Serialize) {
        self.base.set(to_json(value));
        self.draft.set(to_json(value));
        self.unreadable.set(Messages::new());
        self.forget_messages();
        self.resets.notify();
    }

    /// Moves on to newly stored values, and keeps what was typed since the draft was `since`.
    fn adopt(self, stored: &impl Serialize, since: &Value) {
        let stored = to_json(stored);
        self.draft.update(|draft| *draft = domain::merge::rebase(since, draft, &stored));
        self.base.set(stored);
        self.forget_messages();
    }

    fn forget_messages(self) {
        self.refused.set(Messages::new());
        self.visited.set(BTreeSet::new());
        self.attempted.set(false);
        self.failure.set(None);
    }

    /// The tidied draft. If there is none, the fields say why.
    pub fn checked<T: DeserializeOwned>(self) -> Option<T> {
        self.attempted.set(true);
        let value = self.verdict.get_untracked().ok().filter(|_| self.unreadable.with_untracked(Messages::is_empty));
        if value.is_none() {
            self.failure.set(None);
            browser::focus_soon("[aria-invalid='true']");
        }
        serde_json::from_value(value?).ok()
    }

    /// Checks the draft and sends it. Whatever goes wrong, what was typed stays.
    pub fn submit<T: DeserializeOwned, Answer, Call>(
        self,
        send: impl FnOnce(T) -> Call,
        done: impl FnOnce(Answer) + 'static,
    ) where
        Call: Future<Output = ApiResult<Answer>> + 'static,
    {
        let Some(value) = self.checked().filter(|_| !self.busy.get_untracked()) else { return };
        let call = send(value);
        self.busy.set(true);
        self.failure.set(None);
        leptos::task::spawn_local(async move {
            let outcome = self.session.write(call).await;
            // The tab or dialog may have been closed meanwhile.
            if self.busy.try_set(false).is_none() {
                outcome.map_or_else(|error| self.fail(error), done);
            }
        });
    }

    fn fail(self, error: ApiError) {
        if error.kind == RefusalKind::Stale {
            self.session.changes.notify();
        }
        self.refused.set(error.fields.iter().map(|field| (field.field.clone(), field.message.clone())).collect());
        browser::focus_soon(if error.fields.is_empty() { ".banner.failure" } else { "[aria-invalid='true']" });
        self.failure.set(Some(error));
    }

    pub fn failure_banner(self) -> AnyView {
        let shown = move || self.failure.get().filter(|error| error.kind != RefusalKind::Stale);
        (move || shown().map(|error| banner(Tone::Danger, error.message))).into_any()
    }

    /// The message for a part of the form that is no single input.
    pub fn message_for(self, field: impl Into<String>) -> AnyView {
        let field = field.into();
        (move || self.message(&field).map(|message| view! { <p class="message" role="alert">{message}</p> })).into_any()
    }
}
