//! Loading, saving and creating an object, which works alike in every area.

use std::str::FromStr;

use domain::RefusalKind;
use domain::history::differences;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Lock, to_json};
use crate::prelude::*;
use crate::shell::{Tab, Workspace};

/// An object as the server shows it, with the details that its form edits.
pub trait Editable: Clone + PartialEq + Send + Sync + 'static {
    type Id: FromStr + Clone + 'static;
    type Details: Check + Serialize + DeserializeOwned + 'static;

    fn load(id: Self::Id) -> impl Future<Output = ApiResult<Self>> + 'static;
    fn save(self, version: Version, details: Self::Details) -> impl Future<Output = ApiResult<Self>> + 'static;
    fn key(&self) -> Key;
    fn name(&self) -> String;
    fn stored(&self) -> (Version, &Self::Details);
    fn lock(&self, field: &str) -> Option<Lock>;
}

pub struct Editor<Object: Editable> {
    pub object: Memo<Object>,
    pub form: Form,
    workspace: Workspace,
    pub remote: Remote<Object>,
    /// The version that the draft started from. It stays while there is unsaved work.
    pub version: RwSignal<Version>,
}

impl<Object: Editable> Clone for Editor<Object> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Object: Editable> Copy for Editor<Object> {}

pub fn edit_screen<Object: Editable>(id: &str, screen: fn(Editor<Object>) -> AnyView) -> Option<AnyView> {
    let id: Object::Id = id.parse().ok()?;
    let remote = Remote::new(move || Object::load(id.clone()));
    Some(remote.show(move |object| screen(Editor::new(remote, object))))
}

impl<Object: Editable> Editor<Object> {
    fn new(remote: Remote<Object>, object: Memo<Object>) -> Self {
        let first = object.get_untracked();
        let editor = Self {
            object,
            form: Form::new(first.stored().1),
            workspace: use_workspace(),
            remote,
            version: RwSignal::new(first.stored().0),
        };
        let form = editor.form;
        form.lock_with(move |field| object.with(|object| object.lock(field)));
        use_tab().follow(form);
        Effect::new(move || {
            if editor.is_outdated() && !form.is_dirty() {
                editor.adopt(&form.base.get_untracked());
            }
        });
        editor
    }

    pub fn with<T>(self, read: impl FnOnce(&Object) -> T) -> T {
        self.object.with(read)
    }

    fn is_outdated(self) -> bool {
        self.with(|object| object.stored().0) != self.version.get()
    }

    fn adopt(self, since: &serde_json::Value) {
        let object = self.object.get_untracked();
        self.form.adopt(object.stored().1, since);
        self.version.set(object.stored().0);
    }

    pub fn save(self) {
        self.save_by(|details: Object::Details| {
            self.object.get_untracked().save(self.version.get_untracked(), details)
        });
    }

    pub fn save_by<Call: Future<Output = ApiResult<Object>> + 'static>(
        self,
        send: impl FnOnce(Object::Details) -> Call,
    ) {
        let sent = self.form.draft.get_untracked();
        self.form.submit(send, move |saved| {
            self.remote.set(saved);
            self.adopt(&sent);
            self.workspace.tell(text::saved());
        });
    }

    /// The screen with the object's title, history and saving in place.
    pub fn screen(self, body: impl IntoAny) -> Screen {
        self.screen_saving(body, move || self.save())
    }

    /// The same, for an object whose saving takes a further step.
    pub fn screen_saving(self, body: impl IntoAny, save: impl Fn() + Send + Sync + 'static) -> Screen {
        let form = self.form;
        let count = Memo::new(move |_| form.changed().len());
        let label = Signal::derive(move || match count.get() {
            0 => text::save(),
            1 => text::save_one_change(),
            count => text::save_changes(count),
        });
        let idle = Signal::derive(move || count.get() == 0);
        Screen::new(
            Signal::derive(move || self.with(Object::name)),
            (form.failure_banner(), move || self.conflict(), body.into_any()),
        )
        .action(action(label, save).saves(form).idle_while(idle))
        .action(action(text::discard_changes(), move || form.discard()).idle_while(idle))
        .history(self.object.with_untracked(Object::key))
    }

    fn conflict(self) -> Option<AnyView> {
        let refused =
            self.form.failure.with(|failure| failure.as_ref().is_some_and(|error| error.kind == RefusalKind::Stale));
        if self.form.busy.get() || !(refused || self.is_outdated()) {
            return None;
        }
        let theirs = differences(self.form.base.get(), self.with(|object| to_json(object.stored().1)));
        let content = view! {
            <p>{text::changed_meanwhile()}</p>
            <ul>{theirs.iter().map(|change| view! { <li>{field_change(change)}</li> }).collect_view()}</ul>
            <div class="row">
                {action(text::keep_my_changes(), move || self.adopt(&self.form.base.get_untracked())).as_button()}
                {action(text::take_their_version(), move || self.form.discard()).as_button()}
            </div>
        };
        Some(banner(Tone::Warning, content))
    }

    /// An action that asks, deletes the object and closes its tab.
    pub fn deletion<Call>(self, label: String, consequence: fn(&str) -> String, delete: fn(&Object) -> Call) -> Action
    where
        Call: Future<Output = ApiResult<()>> + 'static,
    {
        let tab = use_tab();
        action(label.clone(), move || {
            let (object, name) = (self.object.get_untracked(), self.object.with_untracked(Object::name));
            Confirmation::new(label.clone(), consequence(&name), text::delete()).ask_to_send(
                tab.workspace,
                move || delete(&object),
                move || {
                    tab.workspace.remove(tab.id);
                    tab.workspace.tell(text::deleted(&name));
                },
            );
        })
        .dangerous()
    }
}

/// A form for a new object. After the first save, its tab becomes the object's own.
pub fn creation_screen<Draft, Object, Call>(
    title: String,
    form: Form,
    body: impl IntoAny,
    create: fn(Draft) -> Call,
) -> AnyView
where
    Draft: DeserializeOwned + 'static,
    Object: Editable,
    Call: Future<Output = ApiResult<Object>> + 'static,
{
    let tab = use_tab();
    creation_frame(title, form, body, move || form.submit(create, move |object| show_created(tab, &object)))
}

pub fn creation_frame(
    title: String,
    form: Form,
    body: impl IntoAny,
    save: impl Fn() + Send + Sync + 'static,
) -> AnyView {
    let tab = use_tab();
    tab.follow(form);
    crate::browser::focus_soon("[aria-required]");
    Screen::new(title, (form.failure_banner(), body.into_any()))
        .action(action(text::save(), save).saves(form))
        .action(action(text::cancel(), move || tab.workspace.close(tab.id)))
        .view()
}

pub fn show_created(tab: Tab, object: &impl Editable) {
    let Key { kind, id } = object.key();
    if let Some(area) = Area::of(kind) {
        tab.turn_into(area.object(id));
    }
    tab.workspace.tell(text::created(&object.name()));
}
