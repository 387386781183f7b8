//! Converting between instants and the days of the deployment's time zone.

use chrono::{NaiveDate, NaiveTime, TimeDelta, TimeZone};
use model::records::Instant;

use super::Directory;

pub fn is_time_zone(name: &str) -> bool {
    name.parse::<chrono_tz::Tz>().is_ok()
}

impl Directory {
    pub fn day_of(&self, instant: Instant) -> NaiveDate {
        instant.with_timezone(&self.zone).date_naive()
    }

    /// The first instant of a day. Where summer time begins at midnight, that is not 00:00.
    pub fn start_of(&self, day: NaiveDate) -> Instant {
        let midnight = day.and_time(NaiveTime::MIN);
        let quarters = (0..=4 * 24).filter_map(|quarter| midnight.checked_add_signed(TimeDelta::minutes(15 * quarter)));
        let mut existing = quarters.filter_map(|local| self.zone.from_local_datetime(&local).earliest());
        existing.next().map_or(midnight.and_utc(), |start| start.to_utc())
    }
}

#[cfg(test)]
mod tests {
    use model::records::Configuration;

    use super::*;

    #[test]
    fn a_day_begins_at_its_first_instant_whatever_the_clocks_do() {
        for (zone, day, start) in [
            ("UTC", "2030-03-31", "2030-03-31T00:00:00Z"),
            ("Europe/Berlin", "2030-03-31", "2030-03-30T23:00:00Z"),
            ("Europe/Berlin", "2030-04-01", "2030-03-31T22:00:00Z"),
            ("Europe/Berlin", "2030-10-28", "2030-10-27T23:00:00Z"),
            // Midnight was skipped on the first of these days, and came twice on the second.
            ("America/Havana", "2024-03-10", "2024-03-10T05:00:00Z"),
            ("America/Havana", "2024-11-03", "2024-11-03T04:00:00Z"),
            ("Asia/Kathmandu", "2030-01-01", "2029-12-31T18:15:00Z"),
        ] {
            let directory = Directory::new(Configuration { time_zone: zone.into(), ..Default::default() }.into());
            let (day, start): (NaiveDate, Instant) = (day.parse().unwrap(), start.parse().unwrap());
            assert_eq!(directory.start_of(day), start, "{zone} {day}");
            assert_eq!(directory.day_of(start), day);
            assert_eq!(directory.day_of(start - TimeDelta::microseconds(1)).succ_opt(), Some(day));
        }
    }
}
