//! Whether a person is active at an instant. It is worked out when asked, so a day that passes waits for no job.

use model::records::*;

use crate::Directory;

/// How a change to a person alters the days, from today on, on which they are active.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ActivityChange {
    pub adds_days: bool,
    pub removes_days: bool,
}

impl Directory {
    /// `None` if the person is active.
    pub(crate) fn inactive_reason(&self, person: &Person, at: Instant) -> Option<InactiveReason> {
        // Most people have no dates, and for them any day gives the same answer.
        let own = person.reason_on(if person.has_dates() { self.day_of(at) } else { chrono::NaiveDate::MIN });
        own.or_else(|| self.is_outside_partnership(person, at).then_some(InactiveReason::PartnerNotValid))
    }

    pub(crate) fn is_active(&self, person: &Person, at: Instant) -> bool {
        self.inactive_reason(person, at).is_none()
    }

    /// The value that [`Person::recorded_reason`] should have.
    pub(crate) fn reason_to_record(&self, person: &Person, at: Instant) -> Option<InactiveReason> {
        self.inactive_reason(person, at)
            .filter(|reason| person.has_dates() || *reason == InactiveReason::PartnerNotValid)
    }

    /// When the person stopped being active for good. `None` if they are active, absent, or yet to start.
    pub(crate) fn stopped_at(&self, person: &Person, now: Instant) -> Option<Instant> {
        self.inactive_reason(person, now)?;
        let after = |last: Option<chrono::NaiveDate>| Some(self.start_of(last?.succ_opt()?));
        let by_partner = self.partners_of(person).filter_map(|partner| partner.details.valid_until);
        let by_partner = by_partner.filter(|end| *end <= now && self.is_outside_partnership(person, *end)).min();
        // A source disables people before their first day and during an absence, too.
        let is_pause = person.left_on.is_some_and(|day| {
            matches!(person.details.reason_on(day), Some(InactiveReason::NotStarted | InactiveReason::Absent))
        });
        let is_paused = is_pause && person.details.reason_on(self.day_of(now)).is_some();
        let ends = [person.disabled_at.filter(|_| !is_paused), after(person.details.last_day), by_partner];
        let first = ends.into_iter().flatten().filter(|end| *end <= now).min()?;
        let kept_until = after(person.status_override.as_ref().filter(|set| set.active).map(|set| set.until));
        Some(first.max(kept_until.filter(|end| *end <= now).unwrap_or(first)))
    }

    /// Whether the person is active now, and no date is going to change that.
    pub(crate) fn stays_active(&self, person: &Person, now: Instant) -> bool {
        let today = self.day_of(now);
        person.turning_days().filter(|day| *day > today).chain([today]).all(|day| person.reason_on(day).is_none())
            && self
                .partner_dates(person)
                .filter(|at| *at > now)
                .chain([now])
                .all(|at| !self.is_outside_partnership(person, at))
    }

    /// Whether the person's last day has passed, or their source has reported them as gone.
    pub(crate) fn is_leaver(&self, person: &Person, at: Instant) -> bool {
        match self.inactive_reason(person, at) {
            Some(InactiveReason::Left) => true,
            Some(InactiveReason::Disabled) => !person.is_disabled_by_hand(),
            _ => false,
        }
    }

    /// Whether the change brings a leaver back. Someone whom their source disabled today has their last day today, so
    /// correcting that at once is no return. Nor is it one if the source disabled them until they start or are back.
    pub(crate) fn is_return(&self, before: &Person, after: &Person, now: Instant) -> bool {
        let today = self.day_of(now);
        let is_pause = |day: chrono::NaiveDate| {
            day == today
                || matches!(before.details.reason_on(day), Some(InactiveReason::NotStarted | InactiveReason::Absent))
        };
        self.is_leaver(before, now)
            && (before.details.has_left_by(today) || !before.left_on.is_some_and(is_pause))
            && !self.is_leaver(after, now)
    }

    pub(crate) fn activity_change(&self, before: &Person, after: &Person, now: Instant) -> ActivityChange {
        let (today, mut change) = (self.day_of(now), ActivityChange::default());
        for day in before.turning_days().chain(after.turning_days()).filter(|day| *day > today).chain([today]) {
            let [was_active, is_active] = [before, after].map(|person| person.reason_on(day).is_none());
            change.adds_days |= is_active && !was_active;
            change.removes_days |= was_active && !is_active;
        }
        change
    }
}
