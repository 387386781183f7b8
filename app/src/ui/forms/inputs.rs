//! Text, numbers, choices and pickers.

use api::pickers::{Choice, Subject};
use serde::Serialize;
use serde_json::Value;

use super::Form;
use super::field::{Binding, Field};
use super::several::picker;
use super::state::to_json;
use crate::platform::prelude::*;
use crate::platform::storage::response_cache;
use crate::ui::records::name_of;

impl Field {
    pub fn text(self) -> AnyView {
        self.input_of_type("text")
    }

    pub fn password(self) -> AnyView {
        self.input_of_type("password")
    }

    pub fn search(self) -> AnyView {
        self.input_of_type("search")
    }

    fn input_of_type(self, input_type: &'static str) -> AnyView {
        let (autocomplete, placeholder, input_mode) = (self.autocomplete, self.placeholder.clone(), self.input_mode);
        self.render(|binding| {
            view! {
                <input
                    type=input_type
                    autocomplete=autocomplete
                    inputmode=input_mode
                    placeholder=placeholder
                    spellcheck="false"
                    readonly=move || binding.locked.get()
                    prop:value=move || binding.text()
                    on:input=move |event| binding.set(event_target_value(&event))
                    {..binding.attributes()}
                />
            }
            .into_any()
        })
    }

    pub fn paragraph(self) -> AnyView {
        self.render(|binding| {
            view! {
                <textarea
                    rows=3
                    readonly=move || binding.locked.get()
                    prop:value=move || binding.text()
                    on:input=move |event| binding.set(event_target_value(&event))
                    {..binding.attributes()}
                ></textarea>
            }
            .into_any()
        })
    }

    /// A list of texts, one on each line.
    pub fn lines(self) -> AnyView {
        self.render(|binding| {
        let text = move || json::read::<Vec<String>>(&binding.value.get()).unwrap_or_default().join("\n");
        let store = move |typed: String| binding.set(typed.split('\n').filter(|_| !typed.is_empty()).collect::<Vec<&str>>());
        view! {
            <textarea rows=2 spellcheck="false" readonly=move || binding.locked.get() prop:value=text on:input=move |event| store(event_target_value(&event)) {..binding.attributes()}></textarea>
        }
        .into_any()
    })
    }

    pub fn checkbox(self) -> AnyView {
        self.render(|binding| {
            view! {
                <input
                    type="checkbox"
                    disabled=move || binding.locked.get()
                    prop:checked=move || binding.value.get() == true
                    on:change=move |event| binding.set(event_target_checked(&event))
                    {..binding.attributes()}
                />
            }
            .into_any()
        })
    }

    pub fn select<T: Serialize>(self, options: impl IntoIterator<Item = (T, String)>) -> AnyView {
        self.select_json(&mut options.into_iter().map(|(value, label)| (to_json(&value), label)))
    }

    fn select_json(self, options: &mut dyn Iterator<Item = (Value, String)>) -> AnyView {
        let (values, labels): (Vec<Value>, Vec<String>) = options.unzip();
        let values = StoredValue::new(values);
        self.render(|binding| {
            let option = |(position, label): (usize, String)| {
                let selected = move || values.with_value(|values| values.get(position) == Some(&binding.value.get()));
                view! { <option value=position prop:selected=selected>{label}</option> }
            };
            let choose = move |position: String| {
                binding.set(position.parse().ok().and_then(|position: usize| values.get_value().into_iter().nth(position)));
            };
            view! {
                <select disabled=move || binding.locked.get() on:change=move |event| choose(event_target_value(&event)) {..binding.attributes()}>
                    {labels.into_iter().enumerate().map(option).collect_view()}
                </select>
            }
            .into_any()
        })
    }

    /// A select that can also be left empty.
    pub fn select_or<T: Serialize + Copy>(
        self,
        empty: String,
        values: impl IntoIterator<Item = T>,
        label: impl Fn(T) -> String,
    ) -> AnyView {
        let others: &mut dyn Iterator<Item = _> = &mut values.into_iter().map(|value| (to_json(&value), label(value)));
        self.select_json(&mut std::iter::once((Value::Null, empty)).chain(others))
    }

    /// Chooses an object, and stores its id.
    pub fn picker(self, kind: Kind, subject: impl Into<Signal<Subject>>) -> AnyView {
        let store = move |link: Option<Link>| match link.map(|link| link.id) {
            Some(id) if kind != Kind::Unit => id.parse::<u32>().ok().into(),
            id => Value::from(id),
        };
        self.picker_storing(subject.into(), move |id| Some(Key { kind, id }), store)
    }

    /// Chooses an object of any kind, and stores it as `kind:id`.
    pub fn any_object(self, subject: Subject) -> AnyView {
        let store = |link: Option<Link>| link.map(|link| Key::new(link.kind, link.id).to_string()).into();
        self.picker_storing(subject.into(), |stored| stored.parse().ok(), store)
    }

    pub fn entity(self, entity_type: EntityType) -> AnyView {
        self.picker(entity_type.kind(), Subject::Entities(entity_type))
    }

    /// The input for a parameter or an extension, whose values are all stored as text.
    pub fn typed(self, value_type: ValueType, entity: Option<(EntityType, Subject)>) -> AnyView {
        match (value_type, entity) {
            (ValueType::Entity, Some((entity_type, subject))) => {
                let store = |link: Option<Link>| link.map(|link| link.id).unwrap_or_default().into();
                self.picker_storing(subject.into(), move |id| Some(Key { kind: entity_type.kind(), id }), store)
            }
            (ValueType::Boolean, _) => {
                self.select([("", text::not_set()), ("true", text::yes()), ("false", text::no())])
            }
            (ValueType::Date, _) => self.date_text(),
            (ValueType::Integer | ValueType::Float, _) => self.number_text(),
            (ValueType::LongString, _) => self.wide().paragraph(),
            _ => self.text(),
        }
    }

    fn picker_storing(
        self,
        subject: Signal<Subject>,
        read: impl Fn(String) -> Option<Key> + Send + Sync + 'static,
        store: impl Fn(Option<Link>) -> Value + Copy + Send + Sync + 'static,
    ) -> AnyView {
        let placeholder = self.placeholder.clone();
        self.render(|binding: Binding| {
            let key = Memo::new(move |_| read(binding.text()).filter(|key| !key.id.is_empty()));
            let (name, known) = name_of(key.into());
            let choose = move |choice: Choice| {
                binding.set(store(Some(choice.link.clone())));
                // Cache the name, so that it can be shown after a reload without a connection.
                let request = api::pickers::name(Key::new(choice.link.kind, &choice.link.id));
                response_cache::save(binding.form.session.user_store(), &request.message, None, &choice.link);
                known.set(Some(choice.link));
            };
            let empty = Callback::new(move |()| binding.set(store(None)));
            picker(binding, (subject, placeholder), name, Callback::new(choose), empty)
        })
    }
}

impl Form {
    /// A box that has to be ticked before the form is sent, for as long as it is shown. Its value is not sent.
    pub fn required_tick(self, label: String) -> AnyView {
        let check = |ticked: &mut Value, checker: &mut model::check::Checker<'_>| {
            checker.report_if(ticked.get("ticked") != Some(&Value::Bool(true)), "ticked", model::Problem::NotTicked);
        };
        let tick = Self::checked_by(&serde_json::json!({"ticked": false}), check).without_change_marks();
        self.condition.set_value(Some(Callback::new(move |()| tick.checked::<Value>().is_some())));
        tick.field("ticked").label(label).full().checkbox()
    }
}
