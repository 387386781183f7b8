//! Access reviews, for those who manage or audit them.

mod creation;
mod evidence;
pub mod item;
mod managing;
mod overview;
mod tab;

use api::reviews::ReviewView;

use crate::ui::prelude::*;

const STATES: [ReviewState; 5] =
    [ReviewState::Open, ReviewState::Held, ReviewState::Starting, ReviewState::Closing, ReviewState::Closed];

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(creation::screen()),
        Place::Object(id) => Some(match id.strip_suffix(evidence::SUFFIX) {
            Some(id) => evidence::screen(id.parse().ok()?),
            None => tab::screen(id.parse().ok()?),
        }),
    }
}

fn search() -> AnyView {
    let columns = || {
        vec![
            Column::new(text::field("name"), |row: &ReviewView, terms| {
                let person = row
                    .names
                    .first()
                    .filter(|_| row.details.people.len() == 1)
                    .map(|person| detail(person.name.clone()));
                (link_to(&Area::Reviews.object(row.id), highlighted(terms, &row.details.name)), person)
            }),
            Column::new(text::state(), |row: &ReviewView, _| overview::state_pill(row)),
            Column::new(text::review_started_at(), |row: &ReviewView, _| time::date(row.started_at)).hide_on_narrow(),
            Column::new(text::field("ends_on"), |row: &ReviewView, _| row.details.ends_on.map(time::calendar_date))
                .no_wrap(),
            Column::new(text::review_progress(), |row: &ReviewView, _| overview::progress(row.tally)),
        ]
    };
    let body = |list: &List<ReviewView>| {
        list.poll_while(|row| row.state == ReviewState::Starting);
        (
            list.criteria.field("state").select_or(text::any(), STATES, text::review_state),
            list.view(columns, text::no_reviews),
        )
    };
    search_screen(Area::Reviews, api::reviews::search, text::name_search_hint(), body)
        .action(open_tab_action(text::new_review(), Area::Reviews.creation()).primary())
        .view()
}
