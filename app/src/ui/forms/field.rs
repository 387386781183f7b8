//! What all inputs share: the label, the hint, the message, and whether they are changed or locked.

use serde::Serialize;
use serde_json::Value;

use super::path;
use super::state::Form;
use crate::platform::prelude::*;

/// A field's declaration. One of the methods in `inputs`, `parsed_inputs` and `query` turns it into a view.
pub struct Field {
    form: Form,
    /// The name by which error messages and locks refer to the field.
    name: String,
    /// The path of the value in the draft. It differs from the name for an item of a list.
    path: String,
    label: String,
    hint: Option<Signal<String>>,
    required: bool,
    class: &'static str,
    pub(super) autocomplete: &'static str,
    pub(super) placeholder: String,
    /// The keyboard that a phone shows.
    pub(super) input_mode: Signal<Option<&'static str>>,
}

/// An input's connection to its field.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub form: Form,
    pub path: StoredValue<String>,
    pub id: StoredValue<String>,
    pub value: Memo<Value>,
    pub locked: Memo<bool>,
    pub invalid: Memo<bool>,
    pub required: bool,
}

impl Binding {
    pub fn set(self, value: impl Serialize) {
        self.form.set(&self.path.get_value(), value);
    }

    pub fn mark_invalid(self, typed: &str, problem: &model::Problem) {
        self.form.mark_invalid(&self.path.get_value(), typed, problem);
    }

    pub fn text(self) -> String {
        match self.value.get() {
            Value::Null => String::new(),
            Value::String(text) => text,
            other => other.to_string(),
        }
    }

    /// The attributes that tie an input to its label and message.
    pub fn attributes(self) -> impl leptos::attr::Attribute + use<> {
        view! {
            <{..}
                id=self.id.get_value()
                aria-describedby=format!("{}-note", self.id.get_value())
                aria-invalid=move || self.invalid.get().to_string()
                aria-required=self.required.then_some("true")
            />
        }
    }
}

impl Form {
    pub fn field(self, name: impl Into<String>) -> Field {
        Field::new(self, name.into())
    }
}

impl Field {
    fn new(form: Form, name: String) -> Self {
        let (label, path) = (text::field(&name), name.clone());
        let input_mode = match name.as_str() {
            "email" | "unvalidated_email" => Some("email"),
            "mobile" | "telephone" => Some("tel"),
            "code" => Some("numeric"),
            _ => None,
        };
        Self {
            form,
            name,
            path,
            label,
            hint: None,
            required: false,
            class: "",
            autocomplete: "off",
            placeholder: String::new(),
            input_mode: Signal::stored(input_mode),
        }
    }

    pub fn label(self, label: String) -> Self {
        Self { label, ..self }
    }

    pub fn hint(self, hint: impl Into<Signal<String>>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn required(self) -> Self {
        self.required_if(true)
    }

    pub fn required_if(self, required: bool) -> Self {
        Self { required, ..self }
    }

    pub fn wide(self) -> Self {
        Self { class: "wide", ..self }
    }

    pub fn full(self) -> Self {
        Self { class: "full", ..self }
    }

    pub fn autocomplete(self, autocomplete: &'static str) -> Self {
        Self { autocomplete, ..self }
    }

    pub fn placeholder(self, placeholder: String) -> Self {
        Self { placeholder, ..self }
    }

    pub fn input_mode(self, input_mode: Signal<Option<&'static str>>) -> Self {
        Self { input_mode, ..self }
    }

    /// Binds the field to one item of a list.
    pub fn item(self, position: usize) -> Self {
        Self { path: format!("{}.{position}", self.name), ..self }
    }

    pub(super) fn render(self, input: impl FnOnce(Binding) -> AnyView) -> AnyView {
        self.frame(Box::new(input))
    }

    fn frame(self, input: Box<dyn FnOnce(Binding) -> AnyView + '_>) -> AnyView {
        let Self { form, label, hint, required, class, .. } = self;
        let (name, path) = (StoredValue::new(self.name), StoredValue::new(self.path));
        let read = move |source: RwSignal<Value>| {
            source.with(|whole| path::get(whole, &path.get_value()).cloned()).unwrap_or_default()
        };
        let value = Memo::new(move |_| read(form.draft));
        let lock = Memo::new(move |_| form.locks.get_value()?.run(name.get_value()));
        let message = Memo::new(move |_| form.message_of_item(&name.get_value(), &path.get_value()));
        let changed = move || {
            let is_blank = |value: &Value| value.is_null() || *value == "";
            let (before, now) = (read(form.base), value.get());
            form.marks_changes && before != now && !(is_blank(&before) && is_blank(&now))
        };
        // Tabbing through a field without changing it does not show its error yet.
        let visit = move |_| {
            // This also fires when a focused input is removed from the page, and its signals are gone by then.
            let Some(value) = value.try_get_untracked() else { return };
            if read(form.base) != value || form.invalid_inputs.with(|messages| messages.contains_key(&path.get_value()))
            {
                form.visited.update(|visited| visited.extend([name.get_value(), path.get_value()]));
            }
        };
        let id = StoredValue::new(browser::element_id());
        let (locked, invalid) =
            (Memo::new(move |_| lock.with(Option::is_some)), Memo::new(move |_| message.with(Option::is_some)));
        let note = move || message.get().or_else(|| lock.get()?.note).or_else(|| hint.map(|hint| hint.get()));
        view! {
            <div class=format!("field {class}") class:changed=changed on:focusout=visit>
                <label for=id.get_value() class:required=required>{label}</label>
                {input(Binding { form, path, id, value, locked, invalid, required })}
                <p id=format!("{}-note", id.get_value()) class="note" class:message=move || invalid.get() aria-live="polite">{live(note)}</p>
            </div>
        }
        .into_any()
    }
}
