//! What a request is about and where it stands, as the shop, its deciders and the administrators show it.

use api::decisions::{ProductView, RequestView, StageState, StageView};

use crate::ui::prelude::*;

pub fn state_pill(state: RequestState) -> AnyView {
    let tone = match state {
        RequestState::Open => Tone::Warning,
        RequestState::Approved | RequestState::Booked => Tone::Good,
        RequestState::Declined => Tone::Danger,
        RequestState::Cancelled | RequestState::Lapsed => Tone::Neutral,
    };
    pill(tone, text::request_state(state))
}

pub fn application_of(product: &ProductView) -> String {
    if product.roles.is_empty() { product.application.clone() } else { text::kind(Kind::BusinessRole) }
}

/// What the product allows.
pub fn description(product: &ProductView) -> [String; 2] {
    let roles = Some(product.roles.join(", ")).filter(|roles| !roles.is_empty());
    [product.description.clone(), roles.map(|roles| text::consists_of(&roles)).unwrap_or_default()]
}

/// The values, and the end that was granted or, while there is no assignment, the one that was asked for.
pub fn terms(request: &RequestView) -> String {
    let (until, asked) = (|end: Instant| text::until(&time::end(end)), request.details.valid_until);
    let end = match &request.granted {
        Some(granted) => Some(granted.valid_until.map_or_else(text::no_end, until)),
        None if request.state == RequestState::Open => asked.map(until),
        None => asked.map(|end| text::asked_until(&time::end(end))),
    };
    let values = Some(values_in_words(&request.values)).filter(|values| !values.is_empty());
    let change = request.changed_by.as_deref().map(text::terms_changed_by);
    values.into_iter().chain(end).chain(change).collect::<Vec<String>>().join(" · ")
}

pub fn stages(request: &RequestView) -> AnyView {
    view! { <ol class="stages">{request.stages.iter().map(stage).collect_view()}</ol> }.into_any()
}

fn stage(stage: &StageView) -> AnyView {
    let people = stage.people.join(", ");
    let (class, symbol, words) = match stage.state {
        StageState::Approved => ("approved", icons::LuCircleCheck, Some(text::stage_approved(&people))),
        StageState::Declined => ("declined", icons::LuCircleX, Some(text::stage_declined(&people))),
        StageState::Waiting if !people.is_empty() => ("waiting", icons::LuClock, Some(text::stage_with(&people))),
        StageState::Waiting if stage.deciders == Deciders::Administrators => {
            ("waiting", icons::LuClock, Some(text::stage_waiting()))
        }
        StageState::Waiting => ("waiting", icons::LuClock, Some(text::stage_with_administrators())),
        StageState::Later => ("later", icons::LuCircle, None),
    };
    view! {
        <li class=class>
            {icon(symbol)}
            <span>
                {text::deciders(stage.deciders)}
                {words.map(|words| format!(": {words}"))}
                {stage.on_behalf_of.as_ref().map(|name| format!(" {}", text::in_place_of(name)))}
                {given_reason(&stage.comment)}
            </span>
        </li>
    }
    .into_any()
}
