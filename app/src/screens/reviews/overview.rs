//! A review's state, numbers and scope.

use std::collections::BTreeSet;

use api::reviews::ReviewView;
use model::review_items::Tally;

use crate::ui::prelude::*;

pub fn state_pill(review: &ReviewView) -> AnyView {
    let tone = match review.state {
        _ if review.is_cancelled => return pill(Tone::Neutral, text::field("is_cancelled")),
        ReviewState::Open => Tone::Good,
        ReviewState::Held => Tone::Warning,
        ReviewState::Starting | ReviewState::Closing => Tone::Info,
        ReviewState::Closed => Tone::Neutral,
    };
    pill(tone, text::review_state(review.state))
}

pub fn progress(tally: Tally) -> AnyView {
    progress_bar(text::review_progress(), ((tally.total - tally.open) * 100).checked_div(tally.total).unwrap_or(0))
}

pub fn repeat_label(months: u32) -> String {
    if months == 1 { text::every_month() } else { text::every_months(months) }
}

fn named<Id: ToString>(review: &ReviewView, kind: Kind, ids: &BTreeSet<Id>) -> Option<AnyView> {
    let name = |id: String| {
        review.names.iter().find(|link| link.kind == kind && link.id == id).map_or_else(|| id.clone().into_any(), link)
    };
    (!ids.is_empty()).then(|| joined(ids.iter().map(Id::to_string).map(name), ", "))
}

pub fn scope_card(review: &ReviewView) -> AnyView {
    let (details, words) = (&review.details, |words: Option<String>| words.map(IntoAny::into_any));
    let event = |at: Option<Instant>, by: Option<&Link>| {
        Some((time::date_and_time(at?), by.map(|by| detail(link(by)))).into_any())
    };
    let is_everyone = details.people.is_empty() && details.units.is_empty() && details.takes_assignments();
    let has_all_roles = details.applications.is_empty() && details.roles.is_empty() && details.takes_assignments();
    let facts = [
        (
            text::field("people"),
            named(review, Kind::Person, &details.people).or(words(is_everyone.then(text::everyone))),
        ),
        (text::field("units"), named(review, Kind::Unit, &details.units)),
        (text::field("applications"), named(review, Kind::Application, &details.applications)),
        (
            text::field("roles"),
            named(review, Kind::Role, &details.roles).or(words(has_all_roles.then(text::all_roles))),
        ),
        (text::field("risk"), words(details.risk.map(text::least_risk))),
        (text::field("class_limit"), words(review.class_limit.map(|class| class.to_string()))),
        (text::unknown_accounts_at(), named(review, Kind::Target, &details.targets)),
        (text::field("reviewed_by"), words(Some(text::reviewed_by(details.reviewed_by)))),
        (text::field("reviewers"), named(review, Kind::Person, &details.reviewers)),
        (text::review_started_at(), event(Some(review.started_at), review.started_by.as_ref())),
        (text::field("ends_on"), words(details.ends_on.map(time::calendar_date))),
        (text::field("unanswered"), words(Some(text::unanswered_become(details.unanswered)))),
        (text::field("next_on"), words(review.next_on.map(time::calendar_date))),
        (text::field("ended_at"), event(review.ended_at, review.ended_by.as_ref())),
        (text::field("closed_at"), event(review.closed_at, None)),
    ];
    card(text::review_scope())
        .fields(facts.into_iter().filter_map(|(label, value)| Some(read_only_field(label, value?))).collect_view())
}
