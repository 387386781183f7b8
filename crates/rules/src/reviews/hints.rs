//! What the directory can tell a reviewer about an item.

use model::Problem;
use model::records::*;
use model::review_items::{Access, Item};

use crate::View;
use crate::directory::Entry;

/// With fewer colleagues, nothing counts as unusual.
const FEWEST_COLLEAGUES: usize = 4;
const COLLEAGUES_COMPARED: usize = 200;

#[derive(Default)]
pub struct Circumstances<'a> {
    pub person: Option<&'a Person>,
    pub role: Option<&'a Role>,
    pub is_gone: bool,
    /// At most a tenth of the others in the person's units hold the role.
    pub is_unusual: bool,
    pub conflict: Option<Problem>,
    pub exception: Option<&'a SegregationException>,
}

impl View {
    /// For an item that the actor sees. Only an item that can still be decided gets hints.
    pub fn circumstances(&self, review: &Review, item: &Item, with_hints: bool) -> Circumstances<'_> {
        if !self.sees_item(review, item) {
            return Circumstances::default();
        }
        let (directory, found) = (&self.directory, self.assignment_of(item));
        let current = found.filter(|_| with_hints && self.takes_decisions(review));
        let conflict = current.and_then(|(entry, held, _)| directory.conflict(entry, held, self.now));
        Circumstances {
            person: self.subject_of(item).map(|entry| &*entry.person),
            role: item.role.and_then(|id| directory.roles.get(&id)).map(|role| &**role),
            is_gone: found.is_none()
                && item.removal().is_none()
                && matches!(item.access, Access::Held { .. })
                && self.takes_decisions(review),
            is_unusual: current.is_some_and(|(entry, held, _)| self.is_unusual(entry, held.role)),
            conflict: conflict.map(|conflict| self.conflict_problem(conflict)),
            exception: current.and_then(|(entry, held, _)| directory.exception_for(&entry.person, held.id, self.now)),
        }
    }

    fn is_unusual(&self, entry: &Entry, role: RoleId) -> bool {
        let members = entry.person.units.iter().flat_map(|unit| self.directory.people.members(unit));
        let others =
            members.filter(|other| other.person.lmid != entry.person.lmid && other.person.status == Status::Active);
        let (mut colleagues, mut holders) = (0, 0);
        for other in others.take(COLLEAGUES_COMPARED) {
            colleagues += 1;
            holders += usize::from(other.assignments.iter().any(|held| held.role == role));
        }
        colleagues >= FEWEST_COLLEAGUES && holders * 10 <= colleagues
    }

    /// The sign-on clients through which Rolebook would see the item's role being used.
    pub fn clients_for(&self, item: &Item) -> Vec<ClientId> {
        let application = item.role.and_then(|id| self.directory.roles.get(&id)?.details.application);
        let clients =
            self.directory.clients.values().filter(|it| application.is_some() && it.details.application == application);
        clients.map(|client| client.id).collect()
    }

    /// A review manager finds every person and unit by name.
    pub fn choices_for_review(&self, kind: Kind, terms: &model::search::Terms) -> model::Result<Vec<Record>> {
        self.require(model::Permission::Reviews)?;
        let directory = &self.directory;
        Ok(match kind {
            Kind::Unit => directory.tree.matching(terms).into_iter().cloned().map(Record::from).collect(),
            Kind::Target => self
                .targets()?
                .filter(|it| terms.found_among([it.details.name.as_str()]))
                .cloned()
                .map(Record::from)
                .collect(),
            Kind::Person => {
                let found = directory
                    .people
                    .candidates(terms, |_| true)
                    .into_iter()
                    .filter(|entry| terms.found_in(&entry.haystack));
                found.map(|entry| Record::Person(entry.person.clone())).collect()
            }
            _ => Vec::new(),
        })
    }
}
