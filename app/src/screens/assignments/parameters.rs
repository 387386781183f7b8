//! The values of a role's parameters: an input of the right type for each, and how they are shown in a list.

use api::decisions::ProductView;
use api::pickers::Subject;

use crate::ui::prelude::*;

/// Gives each parameter that has no value an empty one, so that it gets an input.
pub fn add_blanks(definitions: &[ParameterDefinition], parameters: &mut Parameters) {
    for definition in definitions {
        parameters.entry(definition.name.clone()).or_insert_with(|| vec![String::new()]);
    }
}

/// Checks the values, and leaves them as they were typed. The server tidies them: it alone knows which form fits a
/// pattern, and its errors count the values in the order of their inputs.
pub fn check(
    definitions: &[ParameterDefinition],
    parameters: &mut Parameters,
    checker: &mut model::check::Checker<'_>,
) {
    check_parameters(definitions, &mut parameters.clone(), checker, &|_, _| true);
    parameters.retain(|_, values| values.iter().any(|value| !value.trim().is_empty()));
}

/// `place` is the path of the parameters within the form.
pub fn inputs(form: Form, place: &str, role: RoleId, definitions: &[ParameterDefinition]) -> AnyView {
    definitions
        .iter()
        .map(|definition| parameter(form, format!("{place}.{}", definition.name), role, definition.clone(), None))
        .collect_view()
        .into_any()
}

/// For someone who may not search for objects, and so chooses among those that come with the product.
pub fn inputs_with_choices(form: Form, place: &str, product: &ProductView) -> AnyView {
    let ProductId::Role(role) = product.id else { return ().into_any() };
    let input = |definition: &ParameterDefinition| {
        let choices = product.choices.get(&definition.name).cloned();
        // With nothing to choose from, the value is left to an administrator.
        let is_usable = choices.as_ref().is_none_or(|choices| !choices.is_empty());
        is_usable.then(|| parameter(form, format!("{place}.{}", definition.name), role, definition.clone(), choices))
    };
    product.parameters.iter().map(input).collect_view().into_any()
}

fn parameter(
    form: Form,
    path: String,
    role: RoleId,
    definition: ParameterDefinition,
    choices: Option<Vec<Link>>,
) -> AnyView {
    let choices = StoredValue::new(choices);
    let (multiple, adding) = (definition.multiple, text::add_value(&definition.name));
    let (path, definition) = (StoredValue::new(path), StoredValue::new(definition));
    let count = Memo::new(move |_| form.get::<Vec<String>>(&path.get_value()).len());
    let row = move |position: usize| {
        let remove = action(text::remove_value(), move || form.remove(&format!("{}.{position}", path.get_value())));
        view! {
            <div class="value">
                {input(form, path.get_value(), position, role, definition.get_value(), choices.get_value())}
                {live(move || (count.get() > 1).then(|| remove.as_icon(icons::LuX)))}
            </div>
        }
    };
    let add = action(adding, move || form.set(&format!("{}.{}", path.get_value(), count.get()), ""));
    view! {
        <div class="values wide">
            {keyed(move || 0..count.get(), usize::to_string, row)}
            {multiple.then(|| add.as_link(icons::LuPlus))}
        </div>
    }
    .into_any()
}

fn input(
    form: Form,
    path: String,
    position: usize,
    role: RoleId,
    definition: ParameterDefinition,
    choices: Option<Vec<Link>>,
) -> AnyView {
    let ParameterDefinition { name, description, value_type, entity_type, format_pattern, mandatory, .. } = definition;
    let level = BuiltIn::from_id(role).and_then(BuiltIn::scope_level);
    let is_scope = name == SCOPE_PARAMETER && BuiltIn::from_id(role).is_some();
    let label = match level {
        Some(level) => use_session().level_name(level),
        None if is_scope => text::field("unit"),
        None if position > 0 => format!("{name} {}", position + 1),
        None => name,
    };
    let hint = match value_type {
        _ if is_scope && !mandatory => text::optional_scope_hint(),
        _ if is_scope => text::also_called(SCOPE_PARAMETER),
        _ if !description.is_empty() => description,
        _ if !format_pattern.is_empty() => text::must_match(&format_pattern),
        ValueType::Integer | ValueType::Float => text::value_type(value_type),
        _ => String::new(),
    };
    let entity = entity_type
        .map(|entity_type| (entity_type, level.map_or(Subject::Entities(entity_type), Subject::UnitsOfLevel)));
    let field = form.field(path).item(position).label(label).hint(hint).required_if(mandatory && position == 0);
    match choices {
        Some(links) => field
            .select([(String::new(), text::not_set())].into_iter().chain(links.into_iter().map(|it| (it.id, it.name)))),
        None => field.typed(value_type, entity),
    }
}

/// One view for each parameter that has values. The names of objects that are not in `entities` are loaded.
pub fn values(definitions: &[ParameterDefinition], parameters: &Parameters, entities: &[Link]) -> Vec<AnyView> {
    let describe = |definition: &ParameterDefinition| {
        let word = |value: &String| match (definition.value_type, definition.entity_type.map(EntityType::kind)) {
            (_, Some(kind)) => match entities.iter().find(|link| (link.kind, &link.id) == (kind, value)) {
                Some(entity) => link(entity),
                None => name_of(Signal::stored(Some(Key::new(kind, value)))).0.into_any(),
            },
            (ValueType::Boolean, _) => text::yes_or_no(value == "true").into_any(),
            (ValueType::Integer | ValueType::Float, _) => locale::number(value).into_any(),
            (ValueType::Date, _) => value.parse().map_or_else(|_| value.clone(), time::calendar_date).into_any(),
            _ => view! { <span class="clipped" title=value.clone()>{value.clone()}</span> }.into_any(),
        };
        let label = (definition.name != SCOPE_PARAMETER).then(|| muted(format!("{} ", definition.name)));
        Some((label, joined(parameters.get(&definition.name)?.iter().map(word), ", ")).into_any())
    };
    definitions.iter().filter_map(describe).collect()
}
