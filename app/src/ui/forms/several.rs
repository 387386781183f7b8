//! Pickers for a list of objects, and for someone who may not look names up.

use api::pickers::{Choice, Subject};
use model::Problem;
use serde_json::Value;

use super::field::{Binding, Field};
use crate::platform::prelude::*;
use crate::ui::pickers::Picker;
use crate::ui::records::name_of;
use crate::ui::widgets::action;

fn stored_id(link: &Link) -> Value {
    link.id.parse::<u32>().ok().filter(|_| link.kind != Kind::Unit).map_or_else(|| link.id.clone().into(), Value::from)
}

/// Text that is typed but not chosen keeps the form from being saved.
pub(super) fn picker(
    binding: Binding,
    (subject, placeholder): (Signal<Subject>, String),
    shown: Signal<String>,
    choose: Callback<Choice>,
    empty: Callback<()>,
) -> AnyView {
    let unchosen = move || binding.form.invalid_text(&binding.path.get_value());
    let type_in = move |typed: Option<String>| match typed {
        Some(text) if text.trim().is_empty() => empty.run(()),
        Some(text) => binding.mark_invalid(&text, &Problem::NotChosen),
        None => binding.form.clear_invalid(&binding.path.get_value()),
    };
    view! {
        <Picker
            id=binding.id.get_value()
            subject
            chosen=Signal::derive(move || unchosen().unwrap_or_else(|| shown.get()))
            unchosen=Signal::derive(unchosen)
            on_type=Callback::new(type_in)
            placeholder
            locked=binding.locked
            invalid=binding.invalid
            on_choose=choose
            on_clear=empty
        />
    }
    .into_any()
}

impl Field {
    /// Chooses any number of objects, and stores a list of their ids.
    pub fn several(self, kind: Kind, subject: Subject) -> AnyView {
        self.render(|binding| {
            let ids = Memo::new(move |_| binding.value.get().as_array().cloned().unwrap_or_default());
            let others = move |id: &Value| ids.get().into_iter().filter(|other| other != id).collect::<Vec<Value>>();
            let choose = move |Choice { link, .. }: Choice| {
                let id = stored_id(&link);
                binding.set([others(&id), vec![id]].concat());
            };
            let chip = move |id: Value| {
                let key = Key::new(kind, id.as_str().map_or_else(|| id.to_string(), str::to_owned));
                let (name, _) = name_of(Signal::stored(Some(key)));
                let removing = action(Signal::derive(move || text::take_out(&name.get())), move || binding.set(others(&id)));
                view! { <span class="chip plain">{name}{removing.as_icon(icons::LuX)}</span> }
            };
            let empty = Callback::new(move |()| binding.form.clear_invalid(&binding.path.get_value()));
            view! {
                {picker(binding, (subject.into(), text::type_to_search()), Signal::stored(String::new()), Callback::new(choose), empty)}
                <div class="row chips">{keyed(move || ids.get(), Value::to_string, chip)}</div>
            }
            .into_any()
        })
    }

    /// Chooses one object without looking its name up or storing it in the browser, as MyProfile needs. It starts empty.
    pub fn fresh_picker(self, subject: Subject) -> AnyView {
        let placeholder = self.placeholder.clone();
        self.render(|binding| {
            let name = RwSignal::new(String::new());
            let choose = move |Choice { link, .. }: Choice| {
                binding.set(stored_id(&link));
                name.set(link.name);
            };
            let empty = move |()| {
                binding.set(Value::Null);
                name.set(String::new());
            };
            picker(binding, (subject.into(), placeholder), name.into(), Callback::new(choose), Callback::new(empty))
        })
    }
}
