//! The joiners, the leavers, and the roles that begin or end in the next weeks.

use api::upcoming::{DEFAULT_WEEKS, UpcomingRow, WEEK_LIMIT};
use model::overview::UpcomingKind::{self, *};

use crate::ui::prelude::*;

const KINDS: [UpcomingKind; 7] = [FirstDay, LastDay, AbsenceBegins, AbsenceEnds, OverrideEnds, RoleBegins, RoleEnds];

pub fn screen(place: Place) -> Option<AnyView> {
    let body = |list: &List<UpcomingRow>| {
        let period = |weeks: u32| {
            let label = if weeks == 1 { text::next_week() } else { text::next_weeks(weeks) };
            (Some(weeks).filter(|weeks| *weeks != DEFAULT_WEEKS), label)
        };
        let filters = (
            list.criteria.field("weeks").select([1, 2, DEFAULT_WEEKS, 13, WEEK_LIMIT].map(period)),
            list.criteria.field("kind").label(text::field("action")).select_or(text::any(), KINDS, text::upcoming_kind),
        );
        (filters.into_any(), list.view(columns, text::nothing_upcoming))
    };
    (place == Place::List)
        .then(|| search_screen(Area::Upcoming, api::upcoming::search, text::person_or_role_hint(), body).view())
}

fn columns() -> Vec<Column<UpcomingRow>> {
    // Role dates are instants, and are shown in the browser's zone as everywhere else.
    let day = |row: &UpcomingRow, _: &_| match row.at {
        Some(at) if row.kind == RoleEnds => time::end(at),
        Some(at) => time::start(at),
        None => time::calendar_date(row.day),
    };
    let event = |row: &UpcomingRow, _: &_| {
        let tone = match row.kind {
            FirstDay | AbsenceEnds | RoleBegins => Tone::Good,
            LastDay | AbsenceBegins | RoleEnds => Tone::Warning,
            OverrideEnds => Tone::Neutral,
        };
        (pill(tone, text::upcoming_kind(row.kind)), " ", row.role.as_ref().map(link))
    };
    vec![
        Column::new(text::day_column(), day).sorted("day").no_wrap(),
        Column::new(text::field("person"), |row: &UpcomingRow, terms| {
            link_to(&Area::Users.object(&row.person.id), highlighted(terms, &row.person.name))
        }),
        Column::new(text::field("action"), event),
        Column::new(text::organizations(), |row: &UpcomingRow, _| joined(row.units.iter().map(link), ", "))
            .hide_on_narrow(),
    ]
}
