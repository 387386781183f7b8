//! A person with their assignments, and the texts used to sort and search them.

use std::sync::Arc;

use model::records::*;
use model::search::{Haystack, fold};

use super::interner::share_plain_details;

/// A longer key is found only as a whole. It is usually a GUID, in which short words would match by chance.
pub(crate) const SEARCHED_KEY_LIMIT: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub person: Arc<Person>,
    /// Sorted by id. Private, because an actor may see only the assignments of their own class or lower.
    pub(crate) assignments: Vec<Arc<Assignment>>,
    pub(crate) haystack: Haystack,
    pub(super) sort_key: Arc<str>,
}

impl Entry {
    pub(super) fn new(person: Arc<Person>, assignments: Vec<Arc<Assignment>>) -> Self {
        let details = &person.details;
        let lmid = person.lmid.to_string();
        let parts = [&details.first_name, &details.last_name, &details.username, &details.email, &lmid];
        let is_searched =
            |key: &&String| key.len() <= SEARCHED_KEY_LIMIT && !key.eq_ignore_ascii_case(&details.username);
        let keys = person.source_links().map(|(_, link)| &link.key).filter(is_searched);
        let haystack = Haystack::new(parts.into_iter().chain(keys).chain(&person.former_names).map(String::as_str));
        let leading = if details.last_name.is_empty() { details.display_name() } else { details.last_name.clone() };
        let sort_key = format!("{}\n{}", fold(&leading), fold(&details.first_name)).into();
        Self { person, assignments, haystack, sort_key }
    }

    pub(crate) fn assignment(&self, id: AssignmentId) -> Option<&Arc<Assignment>> {
        self.assignments.iter().find(|assignment| assignment.id == id)
    }

    /// The business roles that the person has, by manual grant or by filter. May contain duplicates.
    pub(crate) fn business_roles(&self) -> impl Iterator<Item = BusinessRoleId> {
        let by_hand = self.person.business_roles.iter().map(|grant| grant.business_role);
        by_hand.chain(self.assignments.iter().filter_map(|assignment| assignment.origin.business_role()))
    }

    /// Adds the assignment, replacing any that has the same id.
    pub(super) fn hold(&mut self, mut assignment: Arc<Assignment>) {
        share_plain_details(&mut assignment);
        self.assignments.retain(|held| held.id != assignment.id);
        let position = self.assignments.partition_point(|held| held.id < assignment.id);
        self.assignments.reserve_exact(1);
        self.assignments.insert(position, assignment);
    }

    /// A copy of this entry with the assignment added, replacing any that has the same id.
    pub(crate) fn with(&self, assignment: Assignment) -> Self {
        let mut entry = self.without(assignment.id);
        entry.assignments.push(Arc::new(assignment));
        entry
    }

    pub(crate) fn without(&self, id: AssignmentId) -> Self {
        let mut entry = self.clone();
        entry.assignments.retain(|held| held.id != id);
        entry
    }

    pub(crate) fn name_order(&self) -> (&str, Lmid) {
        (&self.sort_key, self.person.lmid)
    }
}

impl Keyed for Entry {
    fn key(&self) -> Key {
        self.person.key()
    }
}
