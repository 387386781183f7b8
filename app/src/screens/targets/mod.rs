//! Targets: the search, and the tabs for a new and an existing one.

pub mod accounts;
mod connection;
mod delivery;
mod edit;
mod findings;
mod mapping;
mod state;

use api::targets::{NewTarget, TargetView};
use state::state_pill;

use crate::ui::prelude::*;
use crate::ui::templates::{creation_screen, edit_screen};

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(creation()),
        Place::Object(id) => edit_screen(&id, edit::screen),
    }
}

fn columns() -> Vec<Column<TargetView>> {
    let name = |row: &TargetView, terms: &_| {
        let address = if row.details.is_sample() { text::sample_target() } else { row.details.url.clone() };
        (
            link_to(&Area::Targets.object(row.id), highlighted(terms, &row.details.name)),
            detail(highlighted(terms, &address)),
        )
    };
    vec![
        Column::new(text::field("name"), name).sorted("name"),
        Column::new(text::kind_of_target(), |row: &TargetView, _| text::target_kind(row.details.kind)).hide_on_narrow(),
        Column::new(text::field("application"), |row: &TargetView, _| joined(row.application.iter().map(link), ""))
            .hide_on_narrow(),
        Column::new(text::field("state"), |row: &TargetView, _| state_pill(row.state)),
    ]
}

fn search() -> AnyView {
    search_screen(Area::Targets, api::targets::search, text::name_search_hint(), |list| {
        (().into_any(), list.view(columns, text::no_targets))
    })
    .action(open_tab_action(text::create_target(), Area::Targets.creation()).primary())
    .view()
}

/// The secret is not asked for here, since drafts and the queue are stored in the browser.
fn creation() -> AnyView {
    let form = Form::new(&TargetDetails::default()).without_change_marks();
    let body = (
        banner(Tone::Info, text::new_target_explained()),
        card(text::target_connection()).body(connection::settings(form, true)),
    );
    creation_screen(text::new_target(), form, body, |details: TargetDetails| {
        api::targets::create(NewTarget { details, secret: None })
    })
}
