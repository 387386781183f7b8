//! The joiners, leavers and role dates of the next weeks.

use api::upcoming::*;
use async_trait::async_trait;
use model::paging::Page;
use model::records::Kind;
use model::search::Terms;
use model::{Problem, Result};

use crate::present;
use crate::runtime::Service;

#[async_trait]
impl Upcoming for Service {
    async fn search(&self, search: UpcomingSearch) -> Result<Page<UpcomingRow>> {
        let (view, terms, weeks) =
            (self.reading_view().await?, Terms::parse(&search.text)?, search.weeks.unwrap_or(DEFAULT_WEEKS));
        let page = move || {
            let mut coming = view.upcoming(weeks.min(WEEK_LIMIT) * 7)?;
            if !(1..=WEEK_LIMIT).contains(&weeks) {
                return Err(Problem::OutOfRange { least: 1, most: WEEK_LIMIT }.at("weeks"));
            }
            coming.retain(|event| {
                let role = event.role.map_or("", |(role, _)| role.name(view.language));
                search.kind.is_none_or(|kind| event.kind == kind)
                    && terms.found_among([event.entry.person.details.display_name().as_str(), role])
            });
            Ok(search.page(coming).map(|event| UpcomingRow {
                day: event.day,
                kind: event.kind,
                person: present::person_link(&event.entry.person),
                units: view.memberships(&event.entry.person).map(present::unit_link).collect(),
                role: event.role.and_then(|(role, _)| present::link(&view, Kind::Role, role.id)),
                at: event.role.map(|(_, at)| at),
            }))
        };
        self.node.scan(page).await
    }
}
