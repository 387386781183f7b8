//! Roles: the search, and the tabs for a new and an existing one.

mod definitions;
mod edit;
mod segregation;
mod technical_name;

use api::roles::RoleRow;

use crate::ui::prelude::*;
use crate::ui::templates::edit_screen;

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(edit::creation()),
        Place::Object(id) => edit_screen(&id, edit::screen),
    }
}

fn search() -> AnyView {
    let body = |list: &List<RoleRow>| {
        let filters = (
            list.criteria.field("application").placeholder(text::any()).entity(EntityType::Application),
            list.criteria.field("active").label(text::field("status")).select_or(
                text::any(),
                [true, false],
                text::activity,
            ),
        );
        (filters.into_any(), list.view(columns, text::no_roles_defined))
    };
    search_screen(Area::Roles, api::roles::search, text::name_search_hint(), body)
        .action(open_tab_action(text::create_role(), Area::Roles.creation()).primary())
        .action(open_tab_action(text::new_search(), Area::Roles.list()))
        .view()
}

pub fn columns() -> Vec<Column<RoleRow>> {
    let name = |RoleRow { role, .. }: &RoleRow, terms: &_| {
        (
            link_to(&Area::Roles.object(role.id), highlighted(terms, &role.details.name)),
            role.details.tag.then(|| (" ", pill(Tone::Info, text::tag()))),
        )
    };
    vec![
        Column::new(text::field("name"), name).sorted("name"),
        Column::new(text::field("technical_name"), |row: &RoleRow, terms| {
            code(highlighted(terms, &row.role.details.technical_name))
        })
        .sorted("technical_name")
        .hide_on_narrow(),
        Column::new(text::field("application"), |row: &RoleRow, _| row.role.application.as_ref().map(link))
            .sorted("application"),
        Column::new(text::class_column(), |row: &RoleRow, _| row.role.details.class.to_string())
            .sorted("class")
            .numeric(),
        Column::new(text::holders(), |row: &RoleRow, _| locale::number(row.holders)).sorted("holders").numeric(),
        Column::new(text::field("status"), |row: &RoleRow, _| activity_pill(row.role.details.active)).hide_on_narrow(),
    ]
}
