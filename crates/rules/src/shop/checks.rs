//! What people may order and give back.

use model::overview::ENDING_SOON;
use model::records::*;
use model::{Problem, Result};

use super::ShopEntry;
use crate::access::proofs::{MayDelete, MayPut};
use crate::{Directory, View};

/// This person may ask for this role, or book it if it is offered as self-service.
pub struct Orderable {
    person: Lmid,
    role: RoleId,
    offer: Offer,
}

/// The actor may give this assignment back.
pub struct Returnable(AssignmentId);

impl MayPut<RoleRequest> for Orderable {
    fn covers(&self, request: &RoleRequest, directory: &Directory) -> bool {
        (request.person, request.role) == (self.person, self.role) && directory.lacks(request)
    }
}

impl MayPut<Assignment> for Orderable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        (assignment.person, assignment.role) == (self.person, self.role) && self.offer == Offer::SelfService
    }
}

impl MayDelete<Assignment> for Returnable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        assignment.id == self.0
    }
}

impl View {
    /// A role that is about to end can be ordered again.
    pub fn may_order(&self, offered: &ShopEntry<'_>) -> Result<Orderable> {
        let (entry, role) = (self.own()?, offered.role());
        let held = || {
            self.directory
                .current_and_future(entry, self.now)
                .filter(|(_, held)| held.id == role.id)
                .map(|(held, _)| &held.details)
        };
        Problem::SwitchedOffByAdministrator.when(held().any(|details| !details.enabled))?;
        Problem::AlreadyHeld.when(held().any(|details| !details.validity().has_ended(self.now + ENDING_SOON)))?;
        let open =
            || self.directory.requests_of(entry.person.lmid).filter(|request| request.state == RequestState::Open);
        Problem::AlreadyRequested.when(open().any(|request| request.role == role.id))?;
        Problem::TooManyOpenRequests { limit: OPEN_REQUEST_LIMIT }.when(open().count() >= OPEN_REQUEST_LIMIT)?;
        self.is_ever_free_of_conflict(entry, role)?;
        Ok(Orderable { person: entry.person.lmid, role: role.id, offer: offered.offer() })
    }

    /// A switched-off assignment cannot be given back. Otherwise booking the role again would undo what the
    /// administrator did.
    pub fn may_give_back(&self, assignment: &Assignment) -> Result<Returnable> {
        Problem::NotFound.unless(self.own()?.person.lmid == assignment.person)?;
        Problem::NotFromShop.unless(matches!(assignment.origin, Origin::Request(_)))?;
        Problem::SwitchedOffByAdministrator.unless(assignment.details.enabled).map(|()| Returnable(assignment.id))
    }
}
