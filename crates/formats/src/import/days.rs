//! The days of a person's employment, as far as they are the same in every format.

use chrono::{Datelike, NaiveDate, TimeDelta};
use model::records::{Destination, Instant, PersonDetails};

use super::{FeedPerson, ReadContext};

/// Systems write a day far ahead, such as 9999-12-31, where there is none.
const FURTHEST_YEARS: i32 = 100;
/// An account that expired before this was locked by a trick, such as `shadowExpire: 1`, and not by a date.
const EARLIEST_YEAR: i32 = 1980;

impl ReadContext<'_> {
    pub(super) fn today(&self) -> NaiveDate {
        self.directory.day_of(self.now)
    }

    /// Of several first days the latest counts, which is that of a rehire. Of several last days the earliest does.
    pub(super) fn set_day(&self, details: &mut PersonDetails, field: &Destination, day: NaiveDate) {
        if day.year() > self.now.year() + FURTHEST_YEARS {
            return;
        }
        match field {
            Destination::FirstDay => details.first_day = details.first_day.max(Some(day)),
            Destination::EndDate => details.last_day = Some(details.last_day.map_or(day, |other| other.min(day))),
            Destination::AbsentFrom => details.absent_from = Some(day),
            Destination::AbsentUntil => details.absent_until = Some(day),
            _ => {}
        }
    }

    /// Closes an account from an instant on. Its last day is set too, so that it takes no further import.
    pub(super) fn close_from(&self, person: &mut FeedPerson, instant: Instant) {
        person.closed_from = Some(person.closed_from.map_or(instant, |other| other.min(instant)));
        if instant.year() >= EARLIEST_YEAR {
            self.set_day(
                &mut person.details,
                &Destination::EndDate,
                self.directory.day_of(instant - TimeDelta::seconds(1)),
            );
        }
    }

    /// Whether the row says that the person has gone, by their status or by their last day.
    pub(super) fn has_left(&self, person: &FeedPerson) -> bool {
        person.closed_from.is_some_and(|instant| instant <= self.now) || person.details.has_left_by(self.today())
    }
}
