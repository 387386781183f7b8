//! Changes per day as bars, in the user's time zone. Each bar links to that day's history.

use api::status::ACTIVITY_DAYS;
use chrono::{NaiveDate, NaiveTime, TimeDelta};

use crate::ui::prelude::*;

/// The number of days between two labels.
const LABEL_EVERY: i64 = 7;

pub fn chart(changes: &[(Instant, usize)]) -> AnyView {
    let today = time::to_local(time::now()).date();
    let mut days: Vec<(NaiveDate, usize)> =
        (0..ACTIVITY_DAYS).rev().map(|age| (today - TimeDelta::days(age), 0)).collect();
    for (quarter, count) in changes {
        let day = time::to_local(*quarter).date();
        days.iter_mut().filter(|(own, _)| *own == day).for_each(|(_, sum)| *sum += count);
    }
    let most = days.iter().map(|(_, count)| *count).max().unwrap_or(0);
    let reads_history = use_session().allows(Permission::History);
    let bar = |(day, count): (NaiveDate, usize)| {
        let words = text::changes_on(&time::calendar_date(day), count);
        let title = words.clone();
        let height = (count * 100).div_ceil(most.max(1));
        view! {
            <a class="bar" data-exact href=history_of(day).filter(|_| reads_history && count > 0) title=title>
                // The bar is SVG because the Content-Security-Policy allows no inline style to set its height.
                <svg role="img" aria-label=words><rect y=format!("{}%", 100 - height) width="100%" height=format!("{height}%") rx=2></rect></svg>
                <small aria-hidden="true">{((today - day).num_days() % LABEL_EVERY == 0).then(|| time::day_and_month(day))}</small>
            </a>
        }
    };
    view! {
        <div class="chart padded">
            <div class="scale" aria-hidden="true"><span>{most}</span><span>"0"</span></div>
            {days.into_iter().map(bar).collect_view()}
        </div>
    }
    .into_any()
}

fn history_of(day: NaiveDate) -> Option<String> {
    let start = |day: NaiveDate| Some(time::from_local(day.and_time(NaiveTime::MIN))?.to_rfc3339());
    Some(
        Area::History
            .list()
            .with("from", start(day)?)
            .with("until", start(day.succ_opt()?)?)
            .with("only_changes", true)
            .url(),
    )
}
