//! The form for a new object. After the first save, its tab becomes the object's own.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::editor::Editable;
use super::screen::Screen;
use crate::platform::offline::{EntryState, QueuedWrite, WriteKind};
use crate::platform::prelude::*;
use crate::ui::forms::Form;
use crate::ui::widgets::action;
use crate::ui::workspace::{Tab, use_tab, waiting_banner};

pub fn creation_screen<Draft: DeserializeOwned + 'static, Object: Editable>(
    title: String,
    form: Form,
    body: impl IntoAny,
    create: fn(Draft) -> Request<Object>,
) -> AnyView {
    creation_screen_then(title, form, body, create, show_created)
}

pub fn creation_screen_then<Draft: DeserializeOwned + 'static, Object: Editable>(
    title: String,
    form: Form,
    body: impl IntoAny,
    create: impl Fn(Draft) -> Request<Object> + Send + Sync + 'static,
    created: fn(Tab, &Object),
) -> AnyView {
    let (tab, action) = (use_tab(), title.clone());
    let waiting = follow_queue(form, Box::new(move |answer| json::read(answer).map(|object| created(tab, &object))));
    let save = move || {
        let Some(route) = tab.route() else { return };
        let describe = |draft: Draft| QueuedWrite {
            request: create(draft),
            title: typed_name(form),
            action: action.clone(),
            route,
            kind: WriteKind::Creation { draft: form.storable() },
        };
        form.queue(tab.workspace, describe, move |object| object.iter().for_each(|object| created(tab, object)));
    };
    frame(title, form, body.into_any(), (text::save(), Box::new(save)), waiting)
}

fn typed_name(form: Form) -> String {
    ["name", "first_name", "last_name"].map(|field| form.get::<String>(field)).join(" ").trim().to_owned()
}

/// Returns `None` if it cannot read the response.
type Created = Box<dyn Fn(&Value) -> Option<()>>;

/// Acts on the creation once it has left the queue, and returns whether it still waits there.
fn follow_queue(form: Form, created: Created) -> Signal<bool> {
    let tab = use_tab();
    let entry = Memo::new(move |_| tab.entries(|entry| matches!(entry.kind, WriteKind::Creation { .. })).pop());
    effect(move || {
        let Some(entry) = entry.get().filter(|entry| !entry.is_waiting()) else { return };
        match (&entry.state, &entry.kind) {
            // If it is unreadable, the object was created, but another release has stored the response.
            (EntryState::Delivered(answer), _) => created(answer).unwrap_or_else(|| tab.workspace.discard(tab.id)),
            (_, WriteKind::Creation { draft }) => {
                form.draft.update(|blank| *blank = model::merge::rebase(&form.base.get_untracked(), draft, blank));
                form.show_refusal(entry.refusal().cloned());
                form.store_draft(tab);
            }
            _ => {}
        }
        tab.workspace.outbox().remove(&entry.id);
    });
    Signal::derive(move || entry.with(Option::is_some))
}

/// The same screen for an object that cannot be created through the offline queue. `save` sends it.
pub fn creation_screen_without_queue(
    title: String,
    form: Form,
    body: impl IntoAny,
    save: impl Fn() + Send + Sync + 'static,
) -> AnyView {
    creation_screen_with_verb(title, form, body, text::save(), save)
}

pub fn creation_screen_with_verb(
    title: String,
    form: Form,
    body: impl IntoAny,
    verb: String,
    save: impl Fn() + Send + Sync + 'static,
) -> AnyView {
    frame(title, form, body.into_any(), (verb, Box::new(save)), Signal::stored(false))
}

fn frame(
    title: String,
    form: Form,
    body: AnyView,
    (verb, save): (String, Box<dyn Fn() + Send + Sync>),
    waiting: Signal<bool>,
) -> AnyView {
    let tab = use_tab();
    form.keep_draft(tab, waiting);
    form.keep_own_values();
    tab.focus_first("[aria-required]");
    let fields = view! { <fieldset class="stack" disabled=move || waiting.get() || form.busy.get()>{body}</fieldset> };
    Screen::new(title, (form.failure_banner(), waiting_banner(tab), fields))
        .action(action(verb, save).saves(form.busy).disabled_while(waiting))
        .action(action(Signal::derive(move || if waiting.get() { text::close() } else { text::cancel() }), move || {
            tab.workspace.close(tab.id)
        }))
        .view()
}

pub fn show_created<Object: Editable>(tab: Tab, object: &Object) {
    let Key { kind, id } = object.key();
    if let Some(area) = Area::of(kind) {
        tab.replace_route(area.object(id), object.name());
    }
    tab.workspace.show_notice(text::created(&object.name()));
}
