//! Loading and saving an object, which works alike in every area.

use std::str::FromStr;

use api::Message;
use model::RefusalKind;
use model::merge::rebase;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::screen::Screen;
use crate::platform::offline::{Caching, EntryState, QueuedWrite, Reader, WriteKind, queue};
use crate::platform::prelude::*;
use crate::platform::reactive::AnyValue;
use crate::ui::dialogs::Confirmation;
use crate::ui::forms::{FieldLock, Form, to_json};
use crate::ui::server_data::{AnyData, Decoder, ServerData, decoder};
use crate::ui::widgets::{Action, action, is_read_only};
use crate::ui::workspace::{Tab, use_tab, waiting_banner};

/// An object as the server shows it, with the details that its form edits.
pub trait Editable: Clone + PartialEq + DeserializeOwned + Send + Sync + 'static {
    type Id: FromStr + 'static;
    type Details: Check + Serialize + DeserializeOwned + 'static;
    /// Where the details are in the server's response, as a JSON pointer.
    const DETAILS_AT: &'static str = "/details";

    fn load(id: Self::Id) -> Request<Self>;
    fn save(self, version: Version, details: Self::Details) -> Request<Self>;
    fn key(&self) -> Key;
    fn name(&self) -> String;
    fn stored(&self) -> (Version, &Self::Details);
    fn lock(&self, field: &str) -> Option<FieldLock>;
}

pub struct Editor<Object: Editable> {
    pub object: Memo<Object>,
    pub form: Form,
    pub data: ServerData<Object>,
    tab: Tab,
    reload: StoredValue<Message>,
}

impl<Object: Editable> Clone for Editor<Object> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Object: Editable> Copy for Editor<Object> {}

pub fn edit_screen<Object: Editable>(id: &str, screen: fn(Editor<Object>) -> AnyView) -> Option<AnyView> {
    let (tab, reload) = (use_tab(), StoredValue::new(Object::load(id.parse().ok()?).message));
    let data: ServerData<Object> = load(tab, reload, decoder::<Object>).typed();
    Some(data.show(move |object| {
        let form = Form::new(object.get_untracked().stored().1);
        let for_reader = is_read_only().then_some(FieldLock::WITHOUT_NOTE);
        form.lock_with(move |field| for_reader.clone().or_else(|| object.with(|object| object.lock(field))));
        let editor = Editor { object, form, data, tab, reload };
        let details = move || object.with(|object| to_json(object.stored().1));
        follow_stored(form, tab, Box::new(details), Box::new(move |answer| editor.take_if_newer(answer)));
        screen(editor)
    }))
}

fn load(tab: Tab, reload: StoredValue<Message>, decode: Decoder) -> AnyData {
    let last_loaded = StoredValue::new(None::<AnyValue>);
    let data = AnyData::reading(Box::new(move |reader: Reader| {
        let message = reload.get_value();
        Box::pin(async move {
            let outcome = reader.read_as(message.clone(), Caching::On, decode).await;
            match &outcome {
                Err(error) if !matches!(error.kind, RefusalKind::NotFound | RefusalKind::Forbidden) => {}
                // The object was deleted or the user lost access to it. Show its cached version, so that they can still
                // see their unsaved work.
                Err(_) if untrack(|| tab.has_unsaved_work()) => {
                    drop(last_loaded.try_set_value(reader.cached(&message).await.as_ref().and_then(decode)))
                }
                Err(_) => {
                    reader.remove_cached(&message);
                    tab.workspace.forget_missing_people();
                }
                Ok(_) => {}
            }
            outcome
        })
    }));
    effect(move || {
        if data.error.with(Option::is_some)
            && data.value.with_untracked(Option::is_none)
            && let Some(object) = last_loaded.try_update_value(Option::take).flatten()
        {
            data.value.set(Some(object));
        }
    });
    data
}

/// Keeps the form merged with the stored details, to which the edits that wait in the queue are applied.
fn follow_stored(form: Form, tab: Tab, details: Box<dyn Fn() -> Value>, delivered: Box<dyn Fn(&Value)>) {
    let edits = Memo::new(move |_| tab.entries(|entry| matches!(entry.kind, WriteKind::Edit { .. })));
    let expected = move || {
        let unsent = edits.get().into_iter().filter(|entry| entry.is_waiting() || tab.is_returned_here(entry));
        queue::with_edits(details(), unsent)
    };
    form.merge_stored(untrack(&expected));
    form.keep_draft(tab, Signal::stored(false));
    effect(move || {
        if form.busy.get() {
            return;
        }
        for entry in edits.get() {
            if let EntryState::Delivered(answer) = entry.state {
                delivered(&answer);
            }
        }
        form.merge_stored(expected());
        for entry in edits.get().into_iter().rev().filter(|entry| tab.is_returned_here(entry)) {
            if let WriteKind::Edit { base, mine, .. } = &entry.kind {
                form.take_back(base, mine, entry.refusal().cloned());
                form.store_draft(tab);
                tab.workspace.outbox().remove(&entry.id);
            }
        }
    });
}

impl<Object: Editable> Editor<Object> {
    pub fn with<T>(self, read: impl FnOnce(&Object) -> T) -> T {
        self.object.with(read)
    }

    pub fn version(self) -> Version {
        self.object.with_untracked(|object| object.stored().0)
    }

    fn take_if_newer(self, answer: &Value) {
        if let Some(saved) = json::read::<Object>(answer).filter(|saved| saved.stored().0 > self.version()) {
            self.data.set(saved);
        }
    }

    pub fn save(self) {
        let (form, sent) = (self.form, self.form.draft.get_untracked());
        let Some((details, route)) = form.checked::<Object::Details>().zip(self.tab.route()) else { return };
        let (object, base, mine) = (self.object.get_untracked(), form.base.get_untracked(), to_json(&details));
        // Send only this edit's changes: an earlier edit in the queue may yet be refused or taken back.
        let own = json::read(&rebase(&base, &mine, &to_json(object.stored().1))).unwrap_or(details);
        let kind = WriteKind::Edit {
            base,
            mine: mine.clone(),
            reload: self.reload.get_value(),
            details_at: Object::DETAILS_AT.to_owned(),
        };
        let write = QueuedWrite {
            title: object.name(),
            action: text::changes(),
            route,
            kind,
            request: object.save(self.version(), own),
        };
        form.queue(
            self.tab.workspace,
            |_: Object::Details| write,
            move |saved| match saved {
                Some(saved) => self.show_saved(saved, &sent),
                None => form.accept_saved(mine, &sent),
            },
        );
    }

    /// Saves without the queue.
    pub fn save_now(self, send: impl FnOnce(Object::Details) -> Request<Object>) {
        let sent = self.form.draft.get_untracked();
        self.form.submit(send, move |saved| self.show_saved(saved, &sent));
    }

    fn show_saved(self, saved: Object, sent: &Value) {
        self.form.accept_saved(to_json(saved.stored().1), sent);
        self.data.set(saved);
        self.tab.workspace.show_notice(text::saved());
    }

    /// The screen around `body`, with the object's title, its history, and the actions to save and discard.
    pub fn screen(self, body: impl IntoAny) -> Screen {
        self.screen_saving(body, move || self.save())
    }

    /// Like `screen`, for an object whose saving takes a further step, such as a preview.
    pub fn screen_saving(self, body: impl IntoAny, save: impl Fn() + Send + Sync + 'static) -> Screen {
        let (name, key) = (Signal::derive(move || self.with(Object::name)), self.object.with_untracked(Object::key));
        frame(self.form, *self.data, (name, key), body.into_any(), Box::new(save))
    }

    /// An action that asks for confirmation, deletes the object and closes its tab.
    pub fn delete_action(
        self,
        label: String,
        consequence: fn(&str) -> String,
        delete: fn(&Object) -> Request<()>,
    ) -> Action {
        let order = move || self.object.with_untracked(|object| (delete(object), object.name()));
        deletion(self.tab, label, consequence, Box::new(order))
    }
}

fn frame(
    form: Form,
    data: AnyData,
    (name, key): (Signal<String>, Key),
    body: AnyView,
    save: Box<dyn Fn() + Send + Sync>,
) -> Screen {
    let count = Memo::new(move |_| form.changed().len());
    let label = Signal::derive(move || match count.get() {
        0 => text::save(),
        1 => text::save_one_change(),
        count => text::save_changes(count),
    });
    let idle = Signal::derive(move || count.get() == 0);
    // If the object cannot be loaded for the same reason, the banner above the screen says so already.
    let is_said =
        move || form.failure.get().zip(data.error.get()).is_some_and(|(own, loading)| own.message == loading.message);
    let failure = view! { <div class="contents" hidden=is_said>{form.failure_banner()}</div> };
    let banners = (failure, form.conflicts_banner(Some(key.clone())), waiting_banner(use_tab()));
    Screen::new(name, (banners, body))
        .action(action(label, save).saves(form.busy).disabled_while(idle))
        .action(action(text::discard_changes(), move || form.discard()).disabled_while(idle))
        .history(key)
}

/// `order` returns the request, and the name of what it deletes.
fn deletion(
    tab: Tab,
    label: String,
    consequence: fn(&str) -> String,
    order: Box<dyn Fn() -> (Request<()>, String) + Send + Sync>,
) -> Action {
    action(label.clone(), move || {
        let (request, name) = order();
        Confirmation::new(label.clone(), consequence(&name), text::delete()).confirm_and_send(
            *tab.workspace,
            move || request.clone(),
            move || {
                tab.workspace.discard(tab.id);
                tab.workspace.show_notice(text::deleted(&name));
            },
        );
    })
    .dangerous()
}
