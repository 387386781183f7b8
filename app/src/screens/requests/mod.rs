//! Requests that administrators decide on: for roles from the shop, and for the erasure of a person.

use api::requests::{Approval, Denial, RequestRow};
use api::users::UserSearch;
use model::check::{Checker, DESCRIPTION_LIMIT};
use model::overview::Attention;

use crate::screens::assignments::dialog::{AssignmentDraft, approval_form};
use crate::screens::users;
use crate::ui::prelude::*;

const STATES: [RequestState; 5] =
    [RequestState::Open, RequestState::Approved, RequestState::Declined, RequestState::Cancelled, RequestState::Booked];

pub fn screen(place: Place) -> Option<AnyView> {
    let body = |list: &List<RequestRow>| {
        let state = list.criteria.field("state").select(STATES.map(|state| (state, text::request_state(state))));
        (state, list.view(columns, text::no_requests))
    };
    (place == Place::List).then(|| {
        let erasures = UserSearch { attention: Some(Attention::ErasureRequested), ..UserSearch::default() };
        search_screen(Area::Requests, api::requests::search, text::person_or_role_hint(), body)
            .below(users::people_card(
                card(text::attention(Attention::ErasureRequested)),
                erasures,
                users::columns,
                text::no_requests,
            ))
            .view()
    })
}

pub fn state_pill(state: RequestState) -> AnyView {
    let tone = match state {
        RequestState::Open => Tone::Warning,
        RequestState::Approved | RequestState::Booked => Tone::Good,
        RequestState::Declined => Tone::Danger,
        RequestState::Cancelled => Tone::Neutral,
    };
    pill(tone, text::request_state(state))
}

/// The end that was granted or, while there is no assignment, the one that was asked for.
pub fn end_of(state: RequestState, asked: &RequestDetails, granted: Option<&AssignmentDetails>) -> Option<String> {
    let until = |end: Instant| text::until(&time::end(end));
    match granted {
        Some(granted) => Some(granted.valid_until.map_or_else(text::no_end, until)),
        None if state == RequestState::Open => asked.valid_until.map(until),
        None => asked.valid_until.map(|end| text::asked_until(&time::end(end))),
    }
}

fn columns() -> Vec<Column<RequestRow>> {
    let person = |row: &RequestRow, terms: &_| {
        (
            link_to(&Area::Users.object(&row.person.id), highlighted(terms, &row.person.name)),
            detail(highlighted(terms, &row.sign_in_name)),
        )
    };
    let role = |row: &RequestRow, _: &_| {
        (role_name(&row.role), end_of(row.state, &row.details, row.granted.as_ref()).map(detail))
    };
    vec![
        Column::new(text::when(), |row: &RequestRow, _| time::date(row.created_at))
            .sorted("age")
            .newest_first()
            .no_wrap(),
        Column::new(text::field("person"), person),
        Column::new(text::field("role"), role),
        Column::new(text::field("reason"), |row: &RequestRow, _| row.details.reason.clone()),
        Column::new(text::decision(), |row: &RequestRow, _| decision(row)),
    ]
}

fn decision(row: &RequestRow) -> AnyView {
    if row.state != RequestState::Open {
        return (
            state_pill(row.state),
            row.decided_by.as_ref().map(|decider| detail(author(decider))),
            detail(row.answer.clone()),
        )
            .into_any();
    }
    let (overlay, stored) = (use_overlay(), StoredValue::new(row.clone()));
    let opening = move |label: String, dialog: fn(RequestRow) -> AnyView| {
        action(label, move || {
            let row = stored.get_value();
            overlay.show_dialog(move || dialog(row.clone()));
        })
    };
    let approve = opening(text::approve(), approve_dialog).disabled_by(move || stored.get_value().cannot_approve);
    let decline = opening(text::decline(), decline_dialog).disabled_by(move || stored.get_value().cannot_decline);
    let disabled_reason = row.cannot_approve.clone().map(|reason| detail(reason.message));
    view! { <div class="row">{approve.as_link(icons::LuCheck)}{decline.as_link(icons::LuX)}</div>{disabled_reason} }
        .into_any()
}

fn approve_dialog(RequestRow { id, person, role, details, .. }: RequestRow) -> AnyView {
    let overlay = use_overlay();
    let asked = AssignmentDetails { valid_until: details.valid_until, ..AssignmentDetails::default() };
    let ((form, body), name) = (approval_form(&role, asked), role.details.name);
    let title = text::approve_for(&name, &person.name);
    form_dialog(title, form, body, text::approve(), move || {
        let success = text::granted(&name);
        form.submit(
            |AssignmentDraft { details, .. }| api::requests::approve(Approval { id, details: Some(details) }),
            move |()| overlay.finish_dialog(success),
        );
    })
}

fn decline_dialog(RequestRow { id, person, role, .. }: RequestRow) -> AnyView {
    let overlay = use_overlay();
    let check = |denial: &mut Denial, checker: &mut Checker<'_>| {
        checker.paragraph("answer", &mut denial.answer, DESCRIPTION_LIMIT)
    };
    let form = Form::checked_by(&Denial { id, answer: String::new() }, check).without_change_marks();
    let body = fields(form.field("answer").hint(text::answer_hint()).wide().paragraph());
    let submit = move || form.submit(api::requests::decline, move |()| overlay.finish_dialog(text::was_declined()));
    form_dialog(text::decline_for(&role.details.name, &person.name), form, body, text::decline(), submit)
}
