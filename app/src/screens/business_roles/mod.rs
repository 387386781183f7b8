//! Business roles: the search, and the tabs for a new and an existing one.

mod edit;
mod limits;
mod members;
mod preview;

use api::business_roles::BusinessRoleView;
use edit::job_name;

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
    let body = |list: &List<BusinessRoleView>| {
        list.poll_while(|row| row.percent_applied.is_some());
        let status = list.criteria.field("active").label(text::field("status")).select_or(
            text::any(),
            [true, false],
            text::activity,
        );
        (status, list.view(columns, text::no_business_roles))
    };
    search_screen(Area::BusinessRoles, api::business_roles::search, text::name_or_description_hint(), body)
        .action(open_tab_action(text::create_business_role(), Area::BusinessRoles.creation()).primary())
        .view()
}

fn columns() -> Vec<Column<BusinessRoleView>> {
    let name = |row: &BusinessRoleView, terms: &_| {
        (
            link_to(&Area::BusinessRoles.object(row.id), highlighted(terms, &row.details.name)),
            detail(highlighted(terms, &row.details.description)),
        )
    };
    let granted = |row: &BusinessRoleView, _: &_| match row.details.filter.as_str() {
        "" => muted(text::by_hand_only()),
        filter => code(filter.to_owned()),
    };
    let status = |row: &BusinessRoleView, _: &_| match row.percent_applied {
        Some(percent) => (progress_bar(job_name(row), percent), detail(job_name(row))).into_any(),
        None => activity_pill(row.details.active),
    };
    vec![
        Column::new(text::field("name"), name).sorted("name"),
        Column::new(text::field("filter"), granted).hide_on_narrow(),
        Column::new(text::roles(), |row: &BusinessRoleView, _| locale::number(row.details.roles.len()))
            .sorted("roles")
            .numeric(),
        Column::new(text::holders(), |row: &BusinessRoleView, _| locale::number(row.holders))
            .sorted("holders")
            .numeric(),
        Column::new(text::field("status"), status),
    ]
}
