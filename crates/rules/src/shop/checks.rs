//! What people may order and give back.

use model::overview::ENDING_SOON;
use model::records::*;
use model::{Principal, Problem, Result};

use super::{Product, ShopEntry};
use crate::access::proofs::{MayDelete, MayPut};
use crate::directory::Entry;
use crate::{Directory, View};

/// The actor may ask for this product for this person, or book it if it is offered as self-service.
pub struct Orderable {
    person: Lmid,
    product: ProductId,
    offer: Offer,
}

/// The actor may give this assignment back.
pub struct Returnable(AssignmentId);

/// The actor may give this business role back.
pub struct SetReturnable(Lmid, BusinessRoleId);

impl MayPut<RoleRequest> for Orderable {
    fn covers(&self, request: &RoleRequest, directory: &Directory) -> bool {
        (request.person, request.product()) == (self.person, Some(self.product)) && directory.lacks(request)
    }
}

impl MayPut<Assignment> for Orderable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        (assignment.person, ProductId::Role(assignment.role)) == (self.person, self.product)
            && self.offer == Offer::SelfService
            && assignment.details.parameters.is_empty()
    }
}

impl MayDelete<Assignment> for Returnable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        assignment.id == self.0
    }
}

impl MayPut<Person> for SetReturnable {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.0
    }
}

impl MayDelete<Assignment> for SetReturnable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        (assignment.person, assignment.origin) == (self.0, Origin::BusinessRole(self.1))
    }
}

impl View {
    /// Something that is about to end can be ordered again. `entry` must be a [`Self::recipient`].
    pub fn may_order(&self, entry: &Entry, offered: &ShopEntry<'_>) -> Result<Orderable> {
        let (lmid, product) = (self.recipient(Some(entry.person.lmid))?.person.lmid, offered.product());
        let (held_already, requested_already) = if self.principal == Principal::Person(lmid) {
            (Problem::AlreadyHeld, Problem::AlreadyRequested)
        } else {
            (Problem::ReportHolds, Problem::RequestedForReport)
        };
        self.is_not_switched_off(entry, product)?;
        held_already
            .when(self.held_until(entry, product).iter().any(|held| !held.has_ended(self.now + ENDING_SOON)))?;
        let open = || self.directory.requests_of(lmid).filter(|request| request.state == RequestState::Open);
        requested_already.when(open().any(|request| request.product() == Some(product.id())))?;
        Problem::TooManyOpenRequests { limit: OPEN_REQUEST_LIMIT }.when(open().count() >= OPEN_REQUEST_LIMIT)?;
        self.conflict_of(entry, product)?;
        Ok(Orderable { person: lmid, product: product.id(), offer: offered.offer() })
    }

    /// The periods in which the person has the product.
    pub(super) fn held_until(&self, entry: &Entry, product: Product<'_>) -> Vec<Validity> {
        let held = self.directory.current_and_future(entry, self.now).map(|(held, _)| held);
        match product {
            Product::Role(role) => {
                held.filter(|held| held.role == role.id).map(|held| held.details.validity()).collect()
            }
            Product::BusinessRole(set) => {
                let by_hand = entry.person.business_roles.iter().filter(|grant| grant.business_role == set.id);
                let by_rule =
                    held.filter(|held| held.origin == Origin::Rule(set.id)).map(|held| held.details.validity());
                by_hand.map(ManualGrant::validity).chain(by_rule).collect()
            }
        }
    }

    /// Otherwise the shop would undo what an administrator did.
    pub(crate) fn is_not_switched_off(&self, entry: &Entry, product: Product<'_>) -> Result {
        let roles = self.roles_in(product);
        let mut held = self.directory.current_and_future(entry, self.now);
        Problem::SwitchedOffByAdministrator
            .when(held.any(|(held, _)| !held.details.enabled && roles.iter().any(|role| role.id == held.role)))
    }

    /// A switched-off assignment cannot be given back. Otherwise booking the role again would undo what the
    /// administrator did.
    pub fn may_give_back(&self, assignment: &Assignment) -> Result<Returnable> {
        Problem::NotFound.unless(self.own()?.person.lmid == assignment.person)?;
        Problem::NotFromShop.unless(matches!(assignment.origin, Origin::Request(_)))?;
        Problem::SwitchedOffByAdministrator.unless(assignment.details.enabled).map(|()| Returnable(assignment.id))
    }

    pub fn may_give_back_business_role(&self, id: BusinessRoleId) -> Result<SetReturnable> {
        let entry = self.own()?;
        let grant =
            entry.person.business_roles.iter().find(|grant| grant.business_role == id).ok_or(Problem::NotFound)?;
        Problem::NotFromShop.unless(matches!(grant.granted_by, Origin::Request(_)))?;
        Problem::NotFound.when(grant.validity().has_ended(self.now))?;
        self.is_not_switched_off(entry, self.directory.product(ProductId::BusinessRole(id)).ok_or(Problem::NotFound)?)?;
        Ok(SetReturnable(entry.person.lmid, id))
    }
}
