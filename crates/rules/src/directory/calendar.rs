//! The instants at which something changes for a person although nobody acts. `People` keeps an index of them.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use model::records::{Assignment, Instant, Person, Status};

use super::Entry;

/// Longer than a registration's link lasts, in case its mail was held up.
const REGISTRATION_LIFETIME: TimeDelta = TimeDelta::days(3);
const NOTICE: TimeDelta = TimeDelta::days(7);

/// When a registration that nobody has confirmed counts as abandoned.
pub(crate) fn abandonment_time(person: &Person) -> Option<Instant> {
    (person.status == Status::PendingConfirmation).then(|| person.created_at + REGISTRATION_LIFETIME)
}

/// When its holder is told that an assignment will end: a week ahead, or halfway through a shorter one.
pub(crate) fn reminder_time(assignment: &Assignment) -> Option<Instant> {
    let (start, end) =
        (assignment.details.valid_from.unwrap_or(assignment.granted_at), assignment.details.valid_until?);
    Some(end - NOTICE.min((end - start) / 2))
}

pub(super) fn dates_of(entry: &Entry) -> BTreeSet<Instant> {
    let of_assignments = entry
        .assignments
        .iter()
        .flat_map(|held| [held.details.valid_from, held.details.valid_until, reminder_time(held)]);
    let of_grants = entry.person.business_roles.iter().flat_map(|grant| [grant.valid_from, grant.valid_until]);
    of_assignments.chain(of_grants).chain([abandonment_time(&entry.person)]).flatten().collect()
}
