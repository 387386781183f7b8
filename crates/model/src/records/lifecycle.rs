//! When a person is active: their first and last day, a long absence, and an administrator's override.
//!
//! Days have no zone here. The rules count them in the deployment's time zone.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use super::{Person, PersonDetails, Status};
use crate::check::{Checker, DESCRIPTION_LIMIT, is_usable_year};
use crate::{Check, Problem};

/// The fields that decide on which days a person is active.
pub const DAY_FIELDS: [&str; 4] = ["first_day", "last_day", "absent_from", "absent_until"];

/// Why a person is not active.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum InactiveReason {
    PendingConfirmation,
    /// By an administrator or by their source.
    Disabled,
    /// Their first day is yet to come.
    NotStarted,
    /// Their last day has passed.
    Left,
    Absent,
    /// An administrator keeps them inactive, whatever their source says.
    Overridden,
    /// They belong only to partner organizations, and none of those is valid today.
    PartnerNotValid,
}

/// Keeps a person active or inactive until a day, whatever dates and status their source delivers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct StatusOverride {
    pub active: bool,
    /// The last day on which it applies.
    pub until: NaiveDate,
    pub reason: String,
}

impl Check for StatusOverride {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("reason", &mut self.reason, DESCRIPTION_LIMIT);
        checker.report_if(!is_usable_year(self.until.year()), "until", Problem::NotADate);
    }
}

impl Status {
    /// The status to show for a person who is inactive for this reason, or for none.
    pub fn of(reason: Option<InactiveReason>) -> Self {
        match reason {
            None => Self::Active,
            Some(InactiveReason::PendingConfirmation) => Self::PendingConfirmation,
            Some(_) => Self::Disabled,
        }
    }
}

impl PersonDetails {
    /// In the order of [`DAY_FIELDS`].
    pub fn days(&self) -> [Option<NaiveDate>; 4] {
        [self.first_day, self.last_day, self.absent_from, self.absent_until]
    }

    pub fn has_left_by(&self, day: NaiveDate) -> bool {
        self.last_day.is_some_and(|last| last < day)
    }

    /// Why the dates alone make the person inactive on this day.
    pub fn reason_on(&self, day: NaiveDate) -> Option<InactiveReason> {
        let is_absent =
            self.absent_from.is_some_and(|first| first <= day) && self.absent_until.is_none_or(|last| day <= last);
        [
            (self.has_left_by(day), InactiveReason::Left),
            (self.first_day.is_some_and(|first| day < first), InactiveReason::NotStarted),
            (is_absent, InactiveReason::Absent),
        ]
        .into_iter()
        .find_map(|(applies, reason)| applies.then_some(reason))
    }

    /// The days on which [`Self::reason_on`] may give another answer than on the day before.
    pub fn turning_days(&self) -> impl Iterator<Item = NaiveDate> + use<> {
        let after = |last: Option<NaiveDate>| last?.succ_opt();
        [self.first_day, after(self.last_day), self.absent_from, after(self.absent_until)].into_iter().flatten()
    }

    pub(super) fn check_days(&self, checker: &mut Checker<'_>) {
        for (field, day) in DAY_FIELDS.into_iter().zip(self.days()) {
            checker.report_if(day.is_some_and(|day| !is_usable_year(day.year())), field, Problem::NotADate);
        }
    }

    /// Only forms check this. Leaving out a source's last day over it would keep a leaver active.
    pub(super) fn check_order_of_days(&self, checker: &mut Checker<'_>) {
        let is_reversed = |first: Option<NaiveDate>, last: Option<NaiveDate>| {
            first.zip(last).is_some_and(|(first, last)| last < first)
        };
        checker.report_if(is_reversed(self.first_day, self.last_day), "last_day", Problem::LastDayBeforeFirst);
        checker.report_if(
            is_reversed(self.absent_from, self.absent_until),
            "absent_until",
            Problem::LastDayBeforeFirst,
        );
        checker.report_if(self.absent_from.is_none() && self.absent_until.is_some(), "absent_from", Problem::Required);
    }
}

impl Person {
    pub fn has_dates(&self) -> bool {
        self.status_override.is_some() || self.details.days().iter().any(Option::is_some)
    }

    pub fn override_on(&self, day: NaiveDate) -> Option<&StatusOverride> {
        self.status_override.as_deref().filter(|set| day <= set.until)
    }

    /// An administrator disabled the person, and not their source. No override lifts that.
    pub fn is_disabled_by_hand(&self) -> bool {
        self.status == Status::Disabled && !self.source_link.as_ref().is_some_and(|link| link.left)
    }

    /// `None` if the person is active on this day.
    pub fn reason_on(&self, day: NaiveDate) -> Option<InactiveReason> {
        let (set, by_dates) = (self.override_on(day).map(|set| set.active), self.details.reason_on(day));
        match (self.status, set) {
            (Status::PendingConfirmation, _) => Some(InactiveReason::PendingConfirmation),
            (_, Some(true)) if !self.is_disabled_by_hand() => None,
            _ if by_dates == Some(InactiveReason::Left) => by_dates,
            (Status::Disabled, _) => Some(InactiveReason::Disabled),
            (Status::Active, Some(false)) => Some(InactiveReason::Overridden),
            (Status::Active, _) => by_dates,
        }
    }

    /// The days on which [`Self::reason_on`] may give another answer than on the day before.
    pub fn turning_days(&self) -> impl Iterator<Item = NaiveDate> + use<> {
        self.details.turning_days().chain(self.status_override.as_ref().and_then(|set| set.until.succ_opt()))
    }
}

#[cfg(test)]
mod tests {
    use super::InactiveReason::*;
    use super::*;
    use crate::records::SourceLink;

    fn march(day: u32) -> NaiveDate {
        NaiveDate::from_ymd_opt(2030, 3, day).unwrap()
    }

    fn contractor() -> Person {
        let [first_day, last_day, absent_from, absent_until] = [2, 8, 4, 5].map(|day| Some(march(day)));
        let details = PersonDetails { first_day, last_day, absent_from, absent_until, ..PersonDetails::default() };
        Person { details, ..Person::default() }
    }

    #[test]
    fn first_and_last_days_count_whole() {
        let reasons: Vec<_> = (1..=9).map(|day| contractor().reason_on(march(day))).collect();
        assert_eq!(reasons, [Some(NotStarted), None, None, Some(Absent), Some(Absent), None, None, None, Some(Left)]);
        assert_eq!(Vec::from_iter(contractor().turning_days()), [2, 9, 4, 6].map(march));
    }

    #[test]
    fn an_override_beats_the_source_until_its_day_but_not_an_administrator() {
        let set = |active| Some(StatusOverride { active, until: march(10), reason: "Handover".into() }.into());
        let by_hand = Person { status: Status::Disabled, status_override: set(true), ..contractor() };
        let by_source =
            Person { source_link: Some(SourceLink { left: true, ..SourceLink::default() }), ..by_hand.clone() };
        assert_eq!([10, 11].map(|day| by_source.reason_on(march(day))), [None, Some(Left)]);
        assert_eq!(by_hand.reason_on(march(3)), Some(Disabled));
        assert_eq!(Person { status_override: set(false), ..contractor() }.reason_on(march(3)), Some(Overridden));
    }
}
