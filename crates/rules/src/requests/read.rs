//! Requests for roles as administrators see them, and whom they go to.

use std::collections::BTreeSet;

use model::records::*;
use model::{Permission, Principal, Problem, Result};

use crate::View;
use crate::directory::Entry;

impl View {
    /// The assignment that approving or booking this request made, unless it has been withdrawn.
    pub fn granted_for(&self, request: &RoleRequest) -> Option<&AssignmentDetails> {
        let mut held = self.directory.people.get(request.person)?.assignments.iter();
        held.find(|held| held.origin == Origin::Request(request.id)).map(|held| &held.details)
    }

    /// The requests that the actor sees, newest first.
    pub fn requests(&self) -> Result<Vec<(&RoleRequest, &Entry, &Role)>> {
        self.require(Permission::Requests)?;
        Ok(self.directory.requests.keys().rev().filter_map(|id| self.request(*id).ok()).collect())
    }

    pub fn request(&self, id: RequestId) -> Result<(&RoleRequest, &Entry, &Role)> {
        self.require(Permission::Requests)?;
        let request = self.directory.requests.get(&id).ok_or(Problem::NotFound)?;
        let (entry, role) = (self.grantee(request.person)?, self.role(request.role)?);
        Problem::NotFound.unless(self.sees_person(&entry.person) || self.may_assign_from_catalogue(entry, role))?;
        Ok((request, entry, role))
    }

    pub fn request_behind(&self, origin: Origin) -> Option<&RoleRequest> {
        let Origin::Request(id) = origin else { return None };
        self.directory.requests.get(&id).map(|request| &**request)
    }

    /// The user administrators and catalogue role assigners whose own view passes the test.
    pub(crate) fn administrators(&self, is_competent: impl Fn(&View) -> bool) -> Vec<Person> {
        self.views_of_administrators().filter(is_competent).filter_map(|view| view.own_person().cloned()).collect()
    }

    pub(crate) fn views_of_administrators(&self) -> impl Iterator<Item = View> {
        let roles = BuiltIn::ALL.iter().filter(|role| role.includes(BuiltIn::CatalogueRoleAssigner));
        let holders = roles.flat_map(|role| self.directory.people.holders(role.id())).map(|entry| entry.person.lmid);
        holders
            .collect::<BTreeSet<Lmid>>()
            .into_iter()
            .filter_map(|lmid| Self::new(self.directory.clone(), Principal::Person(lmid), self.now).ok())
    }
}
