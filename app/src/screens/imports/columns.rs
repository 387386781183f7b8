//! A file's columns with their first values, and the field that each is mapped to.

use api::imports::{Choices, ColumnView, Format, Layout};

use crate::ui::prelude::*;

/// Maps a column to a field. Most fields have only one column, and a column has only one field, but may be the key as well.
pub fn map_column(choices: Form, column: String, field: Destination) {
    let mut mapping: Vec<Mapping> = untrack(|| choices.get("mapping"));
    let is_key = |target: &Destination| *target == Destination::Key;
    mapping.retain(|old| {
        (old.field != field || field.is_shared()) && (old.column != column || is_key(&old.field) != is_key(&field))
    });
    mapping.push(Mapping { column, field });
    choices.set("mapping", mapping);
}

pub fn key_field(layout: Memo<Layout>, choices: Form) -> AnyView {
    let id = browser::element_id();
    let options = move || {
        let Layout { key_column, columns, .. } = layout.get();
        let none = key_column.is_empty().then(|| view! { <option value="" selected>{text::no_key_column()}</option> });
        let option = |ColumnView { name, .. }: ColumnView| view! { <option value=name.clone() prop:selected={name == key_column}>{name.clone()}</option> };
        (none, columns.into_iter().filter(|column| !column.is_secret).map(option).collect_view())
    };
    view! {
        <div class="field">
            <label for=id.clone()>{text::key()}</label>
            <select id=id on:change=move |event| map_column(choices, event_target_value(&event), Destination::Key)>{options}</select>
        </div>
    }
    .into_any()
}

pub fn sheet_field(layout: Memo<Layout>, choices: Form) -> AnyView {
    let sheets = Memo::new(move |_| layout.with(|layout| layout.sheets.clone()));
    let field = move |sheets: Vec<String>| {
        let (id, read) = (browser::element_id(), layout.with(|layout| layout.sheet.clone()));
        let label = text::field(if layout.with(|layout| layout.format == Format::Realm) { "realm" } else { "sheet" });
        let option =
            |name: String| view! { <option value=name.clone() selected={name == read}>{name.clone()}</option> };
        let choose = move |event| {
            choices.set_all(serde_json::json!(Choices { sheet: event_target_value(&event), ..Choices::default() }))
        };
        view! {
            <div class="field">
                <label for=id.clone()>{label}</label>
                <select id=id on:change=choose>{sheets.into_iter().map(option).collect_view()}</select>
            </div>
        }
    };
    live(move || Some(sheets.get()).filter(|sheets| sheets.len() > 1).map(|sheets| untrack(|| field(sheets))))
}

/// The rows are not rebuilt when a new preview arrives, so the focus stays where it is.
pub fn columns_table(layout: Memo<Layout>, choices: Form) -> AnyView {
    let find =
        move |name: &String| layout.with(|layout| layout.columns.iter().find(|column| column.name == *name).cloned());
    let samples = move |name: &String, _: &_| {
        let name = name.clone();
        move || {
            find(&name).map(|column| {
                if column.samples.is_empty() && column.is_secret {
                    muted(text::not_shown())
                } else {
                    muted(column.samples.join(" · "))
                }
            })
        }
    };
    let choice = move |name: &String, _: &_| {
        let (label, own, name) = (text::field_of(name), name.clone(), name.clone());
        let options = move || find(&own).map(|column| layout.with(|layout| options(layout, &column)));
        let choose = move |event| {
            event_target_value(&event).parse().into_iter().for_each(|field| map_column(choices, name.clone(), field))
        };
        view! { <select aria-label=label on:change=choose>{options}</select> }
    };
    let columns = vec![
        Column::new(text::column(), |name: &String, _| name.clone()),
        Column::new(text::first_values(), samples),
        Column::new(text::taken_for(), choice),
    ];
    let names = move || layout.with(|layout| layout.columns.iter().map(|column| column.name.clone()).collect());
    view! { <div class="columns">{table(columns, names, text::no_columns())}</div> }.into_any()
}

fn options(layout: &Layout, column: &ColumnView) -> AnyView {
    let extension = (!layout.of_units).then(|| Destination::Extension(column.extension.clone()));
    let offered = layout
        .fields
        .iter()
        .cloned()
        .chain(extension)
        .filter(|target| !column.is_secret || *target == Destination::Password);
    let mut targets: Vec<Destination> = [Destination::Ignore].into_iter().chain(offered).collect();
    if !targets.contains(&column.field) {
        targets.push(column.field.clone());
    }
    let label = |target: &Destination| match target {
        Destination::Extension(name) if layout.of_access => text::as_parameter(name),
        Destination::Key if layout.of_access => text::field("person"),
        other => text::target(other),
    };
    let option = |target: Destination| view! { <option value=target.to_string() prop:selected={target == column.field}>{label(&target)}</option> };
    targets.into_iter().map(option).collect_view().into_any()
}
