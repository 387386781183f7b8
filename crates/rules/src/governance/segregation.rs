//! Segregation of duties: a role's filter describes who must not hold it, at any time from now on.

use model::query::Query;
use model::records::*;

use super::{PersonFacts, Viewpoint};
use crate::Directory;
use crate::directory::Entry;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conflict {
    /// The conflicting role. `None` if the filter matches the person's attributes instead.
    pub with: Option<RoleId>,
}

impl Directory {
    /// The assignments that count for segregation at an instant. A switched-off one does not, since switching it on is
    /// checked as a grant.
    pub(super) fn counted_for_segregation<'a>(
        &'a self,
        entry: &'a Entry,
        at: Instant,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role)> {
        self.holdings(entry)
            .filter(move |(assignment, _)| assignment.details.enabled && assignment.details.validity().contains(at))
    }

    /// The conflict of one of the person's assignments, with its own role's filter or with the filter of another role
    /// that they hold.
    pub(crate) fn conflict(&self, entry: &Entry, assignment: &Assignment, now: Instant) -> Option<Conflict> {
        if !entry.assignments.iter().any(|held| self.segregation.contains_key(&held.role)) {
            return None;
        }
        let (role, without) = (self.roles.get(&assignment.role)?, entry.without(assignment.id));
        instants_to_check(entry, assignment, now).find_map(|at| {
            let objects_to_it = |(other, other_role): &(&Assignment, &Role)| {
                self.excludes(other_role, &entry.without(other.id), at)
                    && (self.filter_names_role(other_role, role)
                        || !self.excludes(other_role, &without.without(other.id), at))
            };
            let reverse = || {
                self.counted_for_segregation(&without, at)
                    .find(objects_to_it)
                    .map(|(_, other)| Conflict { with: Some(other.id) })
            };
            self.own_filter_conflict(role, &without, at).or_else(reverse)
        })
    }

    /// The person's roles whose own filters exclude them.
    pub(crate) fn violations<'a>(
        &'a self,
        entry: &'a Entry,
        now: Instant,
    ) -> impl Iterator<Item = (&'a Role, Conflict)> {
        let filtered = self.holdings(entry).filter(|(_, role)| self.segregation.contains_key(&role.id));
        filtered.filter_map(move |(assignment, role)| {
            let without = entry.without(assignment.id);
            Some((
                role,
                instants_to_check(entry, assignment, now)
                    .find_map(|at| self.own_filter_conflict(role, &without, at))?,
            ))
        })
    }

    fn own_filter_conflict(&self, role: &Role, entry: &Entry, at: Instant) -> Option<Conflict> {
        let rival = || {
            self.counted_for_segregation(entry, at)
                .map(|(_, other)| other)
                .find(|other| self.filter_names_role(role, other))
        };
        self.excludes(role, entry, at).then(|| Conflict { with: rival().map(|other| other.id) })
    }

    /// Whether the role's filter excludes the person. A filter that cannot be evaluated excludes them.
    fn excludes(&self, role: &Role, entry: &Entry, at: Instant) -> bool {
        let facts = PersonFacts { directory: self, entry, at, viewpoint: Viewpoint::Segregation };
        self.segregation
            .get(&role.id)
            .is_some_and(|filter| filter.as_ref().and_then(|filter| filter.evaluate(&facts)) != Some(false))
    }

    /// Whether the role's filter has a `HAS_ROLE` for the other role that is not negated.
    pub(crate) fn filter_names_role(&self, role: &Role, other: &Role) -> bool {
        let mut tests = self.segregation.get(&role.id).into_iter().flatten().flat_map(|filter| filter.tests());
        tests.any(|(test, positive)| positive && matches!(test, Query::HasRole(name) if self.is_called(other, name)))
    }
}

/// Now, and each later start or end of one of the person's assignments, as long as this assignment counts then.
fn instants_to_check<'a>(
    entry: &'a Entry,
    assignment: &'a Assignment,
    now: Instant,
) -> impl Iterator<Item = Instant> + 'a {
    let bounds =
        entry.assignments.iter().flat_map(|held| [held.details.valid_from, held.details.valid_until]).flatten();
    let details = &assignment.details;
    [now]
        .into_iter()
        .chain(bounds.filter(move |bound| *bound > now))
        .filter(|at| details.enabled && details.validity().contains(*at))
}
