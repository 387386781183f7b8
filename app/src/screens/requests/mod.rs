//! Requests that administrators decide on: for roles from the shop, and for the erasure of a person.

pub mod deciding;
pub mod summary;

use api::decisions::RequestView;
use api::users::UserSearch;
use model::overview::Attention;

use crate::screens::users;
use crate::ui::prelude::*;

const STATES: [RequestState; 6] = [
    RequestState::Open,
    RequestState::Approved,
    RequestState::Declined,
    RequestState::Cancelled,
    RequestState::Lapsed,
    RequestState::Booked,
];

pub fn screen(place: Place) -> Option<AnyView> {
    let body = |list: &List<RequestView>| {
        let state = list.criteria.field("state").select(STATES.map(|state| (state, text::request_state(state))));
        (state, list.view(columns, text::no_requests))
    };
    (place == Place::List).then(|| {
        let erasures = UserSearch { attention: Some(Attention::ErasureRequested), ..UserSearch::default() };
        search_screen(Area::Requests, api::decisions::search, text::person_or_role_hint(), body)
            .below(users::people_card(
                card(text::attention(Attention::ErasureRequested)),
                erasures,
                users::columns,
                text::no_requests,
            ))
            .view()
    })
}

fn columns() -> Vec<Column<RequestView>> {
    let person = |row: &RequestView, terms: &_| {
        (
            link_to(&Area::Users.object(&row.person.id), highlighted(terms, &row.person.name)),
            row.background.as_ref().map(|background| detail(background.units.join(", "))),
            row.requested_by.as_ref().map(|name| detail(format!("{}: {name}", text::field("requested_by")))),
        )
    };
    let role = |row: &RequestView, _: &_| {
        let Key { kind, id } = row.product.id.key();
        let application = pill(Tone::Good, summary::application_of(&row.product));
        (application, " ", link(&Link { kind, id, name: row.product.name.clone() }), detail(summary::terms(row)))
    };
    vec![
        Column::new(text::when(), |row: &RequestView, _| time::date(row.created_at))
            .sorted("age")
            .newest_first()
            .no_wrap(),
        Column::new(text::field("person"), person),
        Column::new(text::field("role"), role),
        Column::new(text::field("reason"), |row: &RequestView, _| row.details.reason.clone()),
        Column::new(text::decision(), |row: &RequestView, _| decision(row)),
    ]
}

fn decision(row: &RequestView) -> AnyView {
    let Some(background) = &row.background else {
        let answer = (row.state == RequestState::Declined).then(|| detail(row.answer.clone()));
        return (summary::state_pill(row.state), summary::stages(row), answer).into_any();
    };
    let is_plain = matches!(&row.stages[..], [only] if only.deciders == Deciders::Administrators);
    let ([approve, decline], stages) = (deciding::actions(row), (!is_plain).then(|| summary::stages(row)));
    // The stages say who has a request that is not the reader's.
    let is_own = is_plain || background.cannot_decline.is_none();
    let buttons = view! {
        <div class="row">{approve.as_link(icons::LuCheck)}{decline.as_link(icons::LuX)}</div>
        {background.cannot_approve.clone().map(|reason| detail(reason.message))}
    };
    (stages, is_own.then_some(buttons)).into_any()
}
