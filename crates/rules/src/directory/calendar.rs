//! The dates on which something changes for a person automatically, such as a role ending. `People` indexes them.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use model::records::{Assignment, Instant, Person, Status};

use super::Entry;

/// Longer than a registration link is valid, in case the mail with the link was delayed.
const REGISTRATION_LIFETIME: TimeDelta = TimeDelta::days(3);
const NOTICE: TimeDelta = TimeDelta::days(7);

/// When a registration that nobody has confirmed counts as abandoned.
pub(crate) fn abandonment_time(person: &Person) -> Option<Instant> {
    (person.status == Status::PendingConfirmation).then(|| person.created_at + REGISTRATION_LIFETIME)
}

/// When to remind the holder that an assignment will end: a week ahead, or halfway through if that is later.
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
