//! The tab of a deleted object, as the history knows it.

use api::history::HistoryItem;
use api::reports::ReportSearch;
use chrono::TimeDelta;

use crate::screens::assignments::past_card;
use crate::ui::prelude::*;
use crate::ui::templates::search_route;

pub fn screen(key: Key) -> AnyView {
    let key = StoredValue::new(key);
    ServerData::new(move || api::history::deleted(key.get_value()))
        .show(move |item| last_state(key.get_value(), &item.get()))
}

fn last_state(key: Key, item: &HistoryItem) -> AnyView {
    let facts = item
        .fields
        .iter()
        .map(|change| read_only_field(text::field(&change.field), field_value(&change.field, &change.before)));
    let role = key.id.parse().ok().filter(|_| key.kind == Kind::Role);
    let body = (
        banner(
            Tone::Warning,
            (text::deleted_on(&time::date_and_time(item.at)), " ", author(&item.author), given_reason(&item.reason)),
        ),
        card(text::as_it_was()).fields(facts.collect_view()),
        role.map(|_| past_card(key.clone())),
    );
    let holders = ReportSearch { role, at: Some(item.at - TimeDelta::days(1)), ..ReportSearch::default() };
    Screen::new(item.label.clone(), body)
        .badges(pill(Tone::Neutral, text::kind(key.kind)))
        .action_if(
            move || role.is_some(),
            open_tab_action(text::report_of_holders(), search_route(Area::Reports, &holders)),
        )
        .action(open_tab_action(text::history(), Area::History.list().with("object", &key)))
        .view()
}
