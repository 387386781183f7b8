//! An item of a review in words, for its reviewer, the review's tab and the evidence.

use api::reviews::{Hint, ItemView, VerdictView};
use model::review_items::{Confirmation, Decision, ItemFilter};

use crate::ui::prelude::*;

fn with_dots(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<String>>().join(" · ")
}

pub fn person_name(item: &ItemView) -> String {
    item.person.as_ref().map(|person| person.name.clone()).or_else(|| item.account.clone()).unwrap_or_default()
}

pub fn person_heading(item: &ItemView) -> String {
    with_dots([person_name(item), item.units.join(", ")])
}

pub fn role_heading(item: &ItemView) -> String {
    item.role.as_ref().map_or_else(text::unknown_account, |role| format!("{}: {}", item.application, role.name))
}

pub fn title(item: &ItemView) -> String {
    text::role_for(&item.role.as_ref().map_or_else(text::unknown_account, |role| role.name.clone()), &person_name(item))
}

pub fn terms(item: &ItemView) -> String {
    with_dots([
        values_in_words(&item.parameters),
        item.valid_until.map(|end| text::until(&time::end(end))).unwrap_or_default(),
    ])
}

pub fn origin(item: &ItemView) -> String {
    with_dots([item.origin.clone(), item.granted_at.map(time::date).unwrap_or_default()])
}

/// What the role allows, how the person came by it, and the hints.
pub fn background(item: &ItemView) -> AnyView {
    let lines = [item.description.clone(), terms(item), origin(item)].into_iter().filter(|line| !line.is_empty());
    let explanation = |hint: &Hint| match hint {
        Hint::Conflict(words) | Hint::Exception { reason: words, .. } => Some(detail(words.clone())),
        _ => None,
    };
    view! {
        {lines.map(detail).collect_view()}
        {given_reason(&item.grant_reason)}
        <div class="row hints">{item.risk.filter(|risk| *risk > Risk::Low).map(risk_pill)}{item.hints.iter().map(hint).collect_view()}</div>
        {item.hints.iter().filter_map(explanation).collect_view()}
    }
    .into_any()
}

fn hint(hint: &Hint) -> AnyView {
    match hint {
        Hint::Unused => pill(Tone::Warning, text::hint_unused()),
        Hint::Unusual => pill(Tone::Warning, text::hint_unusual()),
        Hint::Conflict(_) => pill(Tone::Danger, text::hint_conflict()),
        Hint::Exception { until, .. } => pill(Tone::Info, text::hint_exception(&time::end(*until))),
        Hint::RevokedBefore(at) => pill(Tone::Warning, text::hint_revoked_before(&time::date(*at))),
        Hint::Gone => pill(Tone::Neutral, text::hint_gone()),
        Hint::PersonNotActive => pill(Tone::Neutral, text::assignment_state(AssignmentState::PersonNotActive)),
    }
}

/// The decision, with who made it, when and why.
pub fn verdict(item: &ItemView) -> AnyView {
    let Some(verdict) = &item.verdict else { return pill(Tone::Warning, text::item_filter(ItemFilter::Open)) };
    let decision = match verdict.decision {
        Some(Decision::Keep) => pill(Tone::Good, text::item_filter(ItemFilter::Kept)),
        Some(Decision::Revoke) => pill(Tone::Danger, text::item_filter(ItemFilter::Revoked)),
        None => pill(Tone::Neutral, text::not_reviewed()),
    };
    let who = match (&verdict.by, &verdict.on_behalf_of) {
        _ if verdict.is_unanswered => text::nobody_answered(),
        (Some(by), Some(reviewer)) => format!("{} {}", by.name, text::in_place_of(&reviewer.name)),
        (Some(by), None) => by.name.clone(),
        (None, _) => text::the_command_line(),
    };
    (decision, detail(with_dots([who, time::date_and_time(verdict.at)])), given_reason(&verdict.reason)).into_any()
}

/// How far a revocation has taken effect, at each target.
pub fn removal(item: &ItemView) -> Option<AnyView> {
    let VerdictView { gone_at, obstacle, targets, .. } =
        item.verdict.as_ref().filter(|it| it.decision == Some(Decision::Revoke))?;
    let state = match gone_at {
        Some(at) => text::gone_since(&time::date_and_time(*at)).into_any(),
        None => pill(Tone::Warning, text::still_open()),
    };
    let at_target = |it: &Confirmation| {
        detail(format!("{}: {}", it.name, it.confirmed_at.map_or_else(text::still_open, time::date_and_time)))
    };
    Some((state, targets.iter().map(at_target).collect_view(), obstacle.clone().map(detail)).into_any())
}

pub fn reviewer_name(reviewer: Option<&Link>) -> String {
    reviewer.map_or_else(text::review_managers, |reviewer| reviewer.name.clone())
}

pub fn columns() -> Vec<Column<ItemView>> {
    let person = |item: &ItemView, _: &_| match &item.person {
        Some(person) => (link(person), detail(item.units.join(", "))).into_any(),
        None => person_name(item).into_any(),
    };
    vec![
        Column::new(text::field("person"), person),
        Column::new(text::field("role"), |item: &ItemView, _| {
            (role_heading(item), detail(terms(item)), detail(origin(item)))
        }),
        Column::new(text::field("reviewer"), |item: &ItemView, _| reviewer_name(item.reviewer.as_ref()))
            .hide_on_narrow(),
        Column::new(text::decision(), |item: &ItemView, _| verdict(item)),
        Column::new(text::revocation(), |item: &ItemView, _| removal(item)),
    ]
}
