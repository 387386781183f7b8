//! The form for a new object. After the first save, its tab becomes the object's own.

use serde::de::DeserializeOwned;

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
    let entry = Memo::new(move |_| tab.entries(|entry| matches!(entry.kind, WriteKind::Creation { .. })).pop());
    Effect::new(move || {
        let Some(entry) = entry.get().filter(|entry| !entry.is_waiting()) else { return };
        match (&entry.state, &entry.kind) {
            (EntryState::Delivered(answer), _) => match json::read(answer) {
                Some(object) => created(tab, &object),
                // The object was created, but the response was stored by another release, and this one cannot read it.
                None => tab.workspace.discard(tab.id),
            },
            (_, WriteKind::Creation { draft }) => {
                form.draft.update(|blank| *blank = model::merge::rebase(&form.base.get_untracked(), draft, blank));
                form.show_refusal(entry.refusal().cloned());
                form.store_draft(tab);
            }
            _ => {}
        }
        tab.workspace.outbox().remove(&entry.id);
    });
    let save = move || {
        let Some(route) = tab.route() else { return };
        let describe = |draft: Draft| {
            let name =
                ["name", "first_name", "last_name"].map(|field| form.get::<String>(field)).join(" ").trim().to_owned();
            QueuedWrite {
                request: create(draft),
                title: name,
                action: action.clone(),
                route,
                kind: WriteKind::Creation { draft: form.storable() },
            }
        };
        form.queue(tab.workspace, describe, move |object| object.iter().for_each(|object| created(tab, object)));
    };
    frame(title, form, body, (text::save(), save), Signal::derive(move || entry.with(Option::is_some)))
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
    frame(title, form, body, (verb, save), Signal::stored(false))
}

fn frame(
    title: String,
    form: Form,
    body: impl IntoAny,
    (verb, save): (String, impl Fn() + Send + Sync + 'static),
    waiting: Signal<bool>,
) -> AnyView {
    let tab = use_tab();
    form.keep_draft(tab, waiting);
    form.keep_own_values();
    tab.focus_first("[aria-required]");
    let fields = view! { <fieldset class="stack" disabled=move || waiting.get() || form.busy.get()>{body.into_any()}</fieldset> };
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
