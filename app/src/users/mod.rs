//! Users: the search, and the tabs for a new and an existing person.

mod bulk;
mod creation;
mod edit;
mod fields;
pub mod memberships;

use api::pickers::Subject;
use api::users::{UserRow, UserSearch};
use model::overview::Attention;
use model::query::Purpose;

use crate::form::{edit_screen, query_criterion};
use crate::prelude::*;
use crate::shell::Place;

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(creation::screen()),
        Place::Object(id) => edit_screen(&id, edit::screen),
    }
}

fn search() -> AnyView {
    let workspace = use_workspace();
    let mut results = None;
    let body = |list: &List<UserRow>| {
        results = Some(*list);
        let form = list.criteria;
        let filters = (
            form.field("status").select_or(
                text::any(),
                [Status::Active, Status::PendingConfirmation, Status::Disabled],
                text::status,
            ),
            form.field("unit").placeholder(text::any()).entity(EntityType::Unit),
            advanced_filters(form),
        );
        (filters.into_any(), list.view(columns, text::no_people))
    };
    let screen = search_screen(Area::Users, api::users::search, text::user_search_hint(), body)
        .action(Action::opening(text::create_user(), Area::Users.creation()).primary())
        .action(action(text::pick_up(), move || memberships::pick_up_anywhere(workspace)))
        .action(Action::opening(text::new_search(), Area::Users.list()));
    results.into_iter().fold(screen, bulk::add_actions).view()
}

/// Folded away, unless the tab opens with one of them set.
fn advanced_filters(form: Form) -> AnyView {
    let tab = use_tab();
    let is_used = ["application", "role", "business_role", "tenant", "attention", "without_unit", "query"]
        .into_iter()
        .any(|name| tab.parameter(name).is_some());
    let filters = fields((
        form.field("application").placeholder(text::any()).entity(EntityType::Application),
        form.field("role").placeholder(text::any()).entity(EntityType::Role),
        form.field("business_role").placeholder(text::any()).picker(Kind::BusinessRole, Subject::BusinessRoles),
        form.field("tenant").placeholder(text::any()).entity(EntityType::Tenant),
        form.field("attention").wide().select_or(
            text::not_set(),
            [Attention::EndingSoon, Attention::InConflict, Attention::Blocked, Attention::ErasureRequested],
            text::attention,
        ),
        form.field("without_unit").checkbox(),
        query_criterion(form, Purpose::Search, "STRING(mailAddress='*@example.org')".to_owned()),
    ));
    view! { <details class="full" open=is_used><summary>{text::advanced_search()}</summary>{filters}</details> }
        .into_any()
}

pub fn columns() -> Vec<Column<UserRow>> {
    let sign_in_names = |row: &UserRow, terms: &_| match (row.email.as_str(), row.username.as_str()) {
        (only, "") | ("", only) => marked(terms, only),
        (email, username) => (marked(terms, email), detail(marked(terms, username))).into_any(),
    };
    vec![
        Column::new(text::field("name"), |row: &UserRow, terms| {
            link_to(&Area::Users.object(row.lmid), marked(terms, &row.name))
        })
        .sorted("name"),
        Column::new(text::sign_in_name(), sign_in_names).sorted("sign_in_name"),
        Column::new(text::field("lmid"), |row: &UserRow, terms| marked(terms, &row.lmid.to_string()))
            .sorted("lmid")
            .minor(),
        Column::new(text::organizations(), |row: &UserRow, _| joined(row.units.iter().map(link), ", ")).minor(),
        Column::new(text::class_column(), |row: &UserRow, _| row.security_class.to_string()).sorted("class").numeric(),
        Column::new(text::field("status"), |row: &UserRow, _| status_pill(row.status)).sorted("status"),
    ]
}

/// A searchable list of people inside another object's tab, for those who may see people.
pub fn people_card(
    card: Card,
    search: UserSearch,
    columns: impl Fn() -> Vec<Column<UserRow>> + Send + 'static,
    empty: fn() -> String,
) -> AnyView {
    if !use_session().allows(Permission::People) {
        return ().into_any();
    }
    let list = List::new(&search, api::users::search);
    let filter =
        view! { <div class="filter">{list.criteria.field("text").placeholder(text::field("text")).search()}</div> };
    card.tool(filter).body(list.view(columns, empty))
}

fn status_pill(status: Status) -> AnyView {
    let tone = match status {
        Status::Active => Tone::Good,
        Status::PendingConfirmation => Tone::Warning,
        Status::Disabled => Tone::Danger,
    };
    pill(tone, text::status(status))
}
