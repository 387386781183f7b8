//! Lists of people, in the search and on the tabs of other areas.

use api::users::{UserRow, UserSearch};

use crate::ui::prelude::*;

pub fn columns() -> Vec<Column<UserRow>> {
    let sign_in_names = |row: &UserRow, terms: &_| match (row.email.as_str(), row.username.as_str()) {
        (only, "") | ("", only) => highlighted(terms, only),
        (email, username) => (highlighted(terms, email), detail(highlighted(terms, username))).into_any(),
    };
    vec![
        Column::new(text::field("name"), |row: &UserRow, terms| {
            let former = (!row.former_names.is_empty()).then(|| text::formerly(&row.former_names.join(", ")));
            (
                link_to(&Area::Users.object(row.lmid), highlighted(terms, &row.name)),
                former.map(|names| detail(highlighted(terms, &names))),
            )
        })
        .sorted("name"),
        Column::new(text::sign_in_name(), sign_in_names).sorted("sign_in_name"),
        Column::new(text::field("lmid"), |row: &UserRow, terms| highlighted(terms, &row.lmid.to_string()))
            .sorted("lmid")
            .hide_on_narrow(),
        Column::new(text::organizations(), |row: &UserRow, _| joined(row.units.iter().map(link), ", "))
            .hide_on_narrow(),
        Column::new(text::class_column(), |row: &UserRow, _| row.security_class.to_string()).sorted("class").numeric(),
        Column::new(text::field("status"), |row: &UserRow, _| status(row)).sorted("status"),
    ]
}

/// A searchable list of people on another object's tab. Empty if the user may not see people.
pub fn people_card(
    card: Card,
    search: UserSearch,
    columns: impl Fn() -> Vec<Column<UserRow>> + Send + 'static,
    empty: fn() -> String,
) -> AnyView {
    if !use_session().may_read(Permission::People) {
        return ().into_any();
    }
    let list = List::new(&search, api::users::search);
    let filter =
        view! { <div class="filter">{list.criteria.field("text").placeholder(text::field("text")).search()}</div> };
    let lists_holders = (search.role.is_some() || search.application.is_some()) && search.attention.is_none();
    let ended =
        lists_holders.then(|| view! { <div class="inline-tick">{list.criteria.field("ended").checkbox()}</div> });
    card.tool((ended, filter)).body(list.view(columns, empty))
}

/// In a list of a role's holders, "active" would suggest that the role is in force. So the reason is shown if it is not.
fn status(row: &UserRow) -> AnyView {
    match row.holding.filter(|state| row.status == Status::Active && *state != AssignmentState::InForce) {
        Some(state) => pill(Tone::Neutral, text::assignment_state(state)),
        None => (status_pill(row.status, row.activity), activity_day(row.activity).map(detail)).into_any(),
    }
}
