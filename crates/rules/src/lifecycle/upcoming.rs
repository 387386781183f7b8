//! The joiners, leavers and roles that dates are going to change in the next weeks.

use std::collections::BTreeSet;

use chrono::{Days, NaiveDate, TimeDelta};
use model::overview::UpcomingKind;
use model::records::*;
use model::{Permission, Result};

use crate::View;
use crate::directory::Entry;

pub struct Upcoming<'a> {
    pub day: NaiveDate,
    pub kind: UpcomingKind,
    pub entry: &'a Entry,
    /// For a role: the role, and the instant at which it begins or ends.
    pub role: Option<(&'a Role, Instant)>,
}

impl View {
    /// What is coming for the people in scope, from today through the next `days` days, earliest first.
    pub fn upcoming(&self, days: u32) -> Result<Vec<Upcoming<'_>>> {
        self.require_reading(Permission::People)?;
        let (people, today) = (&self.directory.people, self.today());
        let after_last = today.checked_add_days(Days::new(u64::from(days) + 1)).unwrap_or(NaiveDate::MAX);
        let end = self.start_of(after_last);
        let by_day = people.turning_days_after(today.pred_opt().unwrap_or(today));
        let by_day = by_day.take_while(|(day, _)| *day <= after_last).map(|(_, lmid)| lmid);
        let by_instant = people.dates_after(self.now).take_while(|(at, _)| *at <= end).map(|(_, lmid)| lmid);
        let concerned: BTreeSet<Lmid> = by_day.chain(by_instant).collect();

        let entries = concerned.into_iter().filter_map(|lmid| self.person(lmid).ok());
        let entries = entries.filter(|entry| !self.is_disabled(&entry.person));
        let all = entries.flat_map(|entry| days_of(entry).chain(self.role_dates_of(entry)));
        let mut coming: Vec<Upcoming<'_>> = all.filter(|event| (today..after_last).contains(&event.day)).collect();
        coming.sort_by_key(|event| (event.day, event.kind, event.role.map(|(_, at)| at), event.entry.name_order()));
        Ok(coming)
    }

    fn role_dates_of<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = Upcoming<'a>> {
        let held = self.assignments(entry).filter(|(held, ..)| held.details.enabled);
        let bounds = held.flat_map(|(held, role, _)| {
            [(UpcomingKind::RoleBegins, held.details.valid_from), (UpcomingKind::RoleEnds, held.details.valid_until)]
                .map(|(kind, at)| (kind, role, at))
        });
        bounds.filter_map(move |(kind, role, at)| {
            let at = at.filter(|at| *at > self.now)?;
            // A role that ends at midnight is listed on its last day.
            let day = self.day_of(if kind == UpcomingKind::RoleEnds { at - TimeDelta::microseconds(1) } else { at });
            let has_left = entry.person.reason_on(day) == Some(InactiveReason::Left);
            (!has_left).then_some(Upcoming { day, kind, entry, role: Some((role, at)) })
        })
    }
}

fn days_of(entry: &Entry) -> impl Iterator<Item = Upcoming<'_>> {
    use UpcomingKind::*;
    let person = &entry.person;
    let days = [FirstDay, LastDay, AbsenceBegins, AbsenceEnds].into_iter().zip(person.details.days());
    let days = days.chain([(OverrideEnds, person.status_override.as_ref().map(|set| set.until))]);
    days.filter_map(move |(kind, day)| {
        let day = day?;
        // A day that an override masks changes nothing. The override's own end is listed instead.
        let effective = if matches!(kind, LastDay | AbsenceEnds) { day.succ_opt()? } else { day };
        (kind == OverrideEnds || person.override_on(effective).is_none()).then_some(Upcoming {
            day,
            kind,
            entry,
            role: None,
        })
    })
}
