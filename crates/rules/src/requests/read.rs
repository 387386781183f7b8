//! Requests as administrators, deciders and those who asked see them.

use std::collections::BTreeSet;

use model::records::*;
use model::{Permission, Principal, Problem, Result};

use super::Case;
use crate::View;
use crate::shop::Product;

impl View {
    /// What approving or booking this request gave, unless it has been withdrawn.
    pub fn granted_for(&self, request: &RoleRequest) -> Option<AssignmentDetails> {
        let (entry, origin) = (self.directory.people.get(request.person)?, Origin::Request(request.id));
        let role = entry.assignments.iter().find(|held| held.origin == origin).map(|held| held.details.to_value());
        role.or_else(|| {
            let ManualGrant { valid_from, valid_until, .. } =
                *entry.person.business_roles.iter().find(|grant| grant.granted_by == origin)?;
            Some(AssignmentDetails { valid_from, valid_until, ..AssignmentDetails::default() })
        })
    }

    /// The requests that the actor sees as an administrator, newest first.
    pub fn requests(&self) -> Result<Vec<Case<'_>>> {
        self.require(Permission::Requests)?;
        let cases = self.directory.requests.values().rev().filter_map(|request| self.case(request));
        Ok(cases.filter(|case| self.sees_as_administrator(case).is_ok()).collect())
    }

    pub(super) fn open_cases(&self) -> impl Iterator<Item = Case<'_>> {
        let open = self.directory.requests.values().filter(|request| request.state == RequestState::Open);
        open.filter_map(|request| self.case(request))
    }

    /// The requests whose present stage the actor can decide. The oldest comes first.
    pub fn requests_to_decide(&self) -> Vec<Case<'_>> {
        let principals = self.principals();
        // The quick test comes first, since most people have nothing to decide.
        let is_sent = |case: &Case<'_>| {
            self.allows(Permission::Requests) || principals.iter().any(|lmid| self.is_asked(case, *lmid))
        };
        self.open_cases().filter(|case| is_sent(case) && self.may_decide(case).is_ok()).collect()
    }

    /// A request that the actor has a part in, or sees as an administrator.
    pub fn request(&self, id: RequestId) -> Result<Case<'_>> {
        let case = self.directory.requests.get(&id).and_then(|request| self.case(request)).ok_or(Problem::NotFound)?;
        let (request, principals) = (case.request, self.principals());
        let earlier = request.approvals.iter().flat_map(|given| [given.by, given.on_behalf_of]);
        let mut parties = earlier
            .chain([Some(request.person), request.requested_by, request.decided_by, request.decided_for])
            .flatten();
        let has_part = parties.any(|lmid| self.principal == Principal::Person(lmid))
            || principals.iter().any(|lmid| self.is_asked(&case, *lmid))
            || self.was_asked_last(&case, &principals);
        Problem::NotFound.unless(has_part || self.sees_as_administrator(&case).is_ok()).map(|()| case)
    }

    /// Someone whom a colleague has beaten to a decision is told so, and not that the request is missing.
    fn was_asked_last(&self, case: &Case<'_>, principals: &BTreeSet<Lmid>) -> bool {
        let Some((last, mut earlier)) = case.passed.checked_sub(1).zip(self.case(case.request)) else { return false };
        earlier.passed = last;
        principals.iter().any(|lmid| self.is_asked(&earlier, *lmid))
    }

    pub(super) fn sees_as_administrator(&self, case: &Case<'_>) -> Result {
        self.require(Permission::Requests)?;
        let entry = self.grantee(case.request.person)?;
        Problem::NotFound.unless(match case.product {
            Product::Role(role) => {
                self.sees_role(role) && (self.sees_person(&entry.person) || self.may_assign_from_catalogue(entry, role))
            }
            Product::BusinessRole(set) => self.sees_business_role(set) && self.sees_person(&entry.person),
        })
    }

    /// The name of someone who has a part in a request or a review. The others who do may know it, whatever their scope.
    pub fn name_of_party(&self, lmid: Lmid) -> Option<String> {
        Some(self.directory.successor_of(lmid)?.person.details.display_name())
    }

    /// What a decider needs to know of the recipient: their roles in force, without tag roles and built-in roles. A manager
    /// and an administrator see them all, and anyone else those of the applications that the request is about.
    pub fn held_by_recipient<'a>(&'a self, case: &Case<'a>) -> Vec<&'a Role> {
        let is_manager = self.manager_of(&case.recipient.person).is_some_and(|lmid| self.principals().contains(&lmid));
        let sees_all = is_manager || self.sees_person(&case.recipient.person);
        let asked = self.roles_in(case.product);
        let is_needed = |role: &&Role| {
            role.fits_catalogues().is_ok()
                && (sees_all || asked.iter().any(|asked| asked.details.application == role.details.application))
                && (is_manager || self.sees_role(role))
        };
        let mut held: Vec<&Role> =
            self.directory.in_force(case.recipient, self.now).map(|(_, role)| role).filter(is_needed).collect();
        held.sort_by_key(|role| role.id);
        held.dedup_by_key(|role| role.id);
        held
    }

    /// The names of a person's own units, which tell a decider whom they are looking at.
    pub fn unit_names(&self, person: &Person) -> Vec<String> {
        let is_shown = |id: &&UnitId| !self.sees_person(person) || self.sees_unit(id);
        person
            .units
            .iter()
            .filter(is_shown)
            .filter_map(|id| Some(self.directory.tree.get(id)?.details.name.clone()))
            .collect()
    }

    pub fn has_open_request(&self, entry: &crate::directory::Entry, role: RoleId) -> bool {
        self.open_cases().any(|case| (case.request.person, case.request.role) == (entry.person.lmid, Some(role)))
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
