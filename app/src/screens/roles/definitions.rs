//! A role's parameter definitions. They are part of its form, and saved with it.

use model::Problem;
use model::check::Checker;

use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;

const VALUE_TYPES: [ValueType; 7] = [
    ValueType::String,
    ValueType::LongString,
    ValueType::Integer,
    ValueType::Float,
    ValueType::Boolean,
    ValueType::Date,
    ValueType::Entity,
];

type Numbered = (usize, ParameterDefinition);

fn definitions(role: Form) -> Vec<ParameterDefinition> {
    role.get("parameters")
}

pub fn parameters_card(role: Form, cannot_edit: Signal<Option<Reason>>) -> AnyView {
    let workspace = use_workspace();
    let open = move |position: usize| workspace.show_dialog(move || dialog(role, position));
    let tools = move |(position, definition): &Numbered| {
        let position = *position;
        let edit = action(text::edit_parameter(&definition.name), move || open(position));
        let remove =
            action(text::remove_parameter(&definition.name), move || role.remove(&format!("parameters.{position}")));
        (
            edit.disabled_by(move || cannot_edit.get()).as_icon(icons::LuPencil),
            remove.disabled_by(move || cannot_edit.get()).as_icon(icons::LuTrash2),
        )
    };
    let type_name = |(_, definition): &Numbered, _: &_| match definition.entity_type {
        Some(entity_type) => format!("{}: {}", text::value_type(ValueType::Entity), text::entity_type(entity_type)),
        None => text::value_type(definition.value_type),
    };
    let pattern = move |(position, definition): &Numbered, _: &_| {
        (code(definition.format_pattern.clone()), role.message_for(format!("parameters.{position}.format_pattern")))
    };
    let columns = vec![
        Column::new(text::field("name"), |(_, definition): &Numbered, _| {
            (definition.name.clone(), detail(definition.description.clone()))
        }),
        Column::new(text::field("value_type"), type_name),
        Column::new(text::field("format_pattern"), pattern),
        Column::new(text::field("mandatory"), |(_, definition): &Numbered, _| text::yes_or_no(definition.mandatory))
            .hide_on_narrow(),
        Column::new(text::field("multiple"), |(_, definition): &Numbered, _| text::yes_or_no(definition.multiple))
            .hide_on_narrow(),
        Column::tools(tools),
    ];
    let list = table(columns, move || definitions(role).into_iter().enumerate().collect(), text::no_parameters());
    card(text::field("parameters"))
        .add_button(
            action(text::add_parameter(), move || open(definitions(role).len())).disabled_by(move || cannot_edit.get()),
        )
        .body((list, role.message_for("parameters")))
}

fn dialog(role: Form, position: usize) -> AnyView {
    let (workspace, mut others) = (use_workspace(), definitions(role));
    let existing = (position < others.len()).then(|| others.remove(position));
    let title = existing.as_ref().map_or_else(text::add_parameter, |definition| text::edit_parameter(&definition.name));
    let check = move |definition: &mut ParameterDefinition, checker: &mut Checker<'_>| {
        definition.check(checker);
        checker.report_if(
            others.iter().any(|other| other.name.eq_ignore_ascii_case(&definition.name)),
            "name",
            Problem::NameTaken,
        );
    };
    let form = Form::checked_by(&existing.unwrap_or_default(), check).without_change_marks();
    form.lock_with(move |field| {
        (field == "entity_type" && form.get::<ValueType>("value_type") != ValueType::Entity)
            .then_some(FieldLock::WITHOUT_NOTE)
    });
    let body = fields((
        form.field("name").required().text(),
        form.field("description").text(),
        form.field("value_type")
            .required()
            .select(VALUE_TYPES.map(|value_type| (value_type, text::value_type(value_type)))),
        form.field("entity_type").select_or(text::not_set(), EntityType::ALL, text::entity_type),
        form.field("format_pattern").hint(text::pattern_hint()).wide().text(),
        form.field("mandatory").checkbox(),
        form.field("multiple").checkbox(),
    ));
    let apply = move || {
        if let Some(definition) = form.checked::<ParameterDefinition>() {
            workspace.close_dialog();
            role.set(&format!("parameters.{position}"), definition);
        }
    };
    form_dialog(title, form, body, text::apply(), apply)
}
