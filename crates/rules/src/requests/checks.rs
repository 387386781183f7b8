//! Who may decide a request.

use model::records::*;
use model::{Principal, Problem, Result};

use crate::access::proofs::MayPut;
use crate::{Directory, View};

/// The actor may approve or decline this request. An approval also needs the checks of a grant.
pub struct Decidable(RequestId);

impl MayPut<RoleRequest> for Decidable {
    fn covers(&self, request: &RoleRequest, _: &Directory) -> bool {
        request.id == self.0
    }
}

impl View {
    /// Nobody decides their own request, not even a super administrator.
    pub fn may_decide(&self, id: RequestId) -> Result<Decidable> {
        let (request, entry, role) = self.request(id)?;
        Problem::RequestClosed.unless(request.state == RequestState::Open)?;
        Problem::OwnRequest.when(self.principal == Principal::Person(request.person))?;
        self.check_authority_over(entry, role).map(|()| Decidable(id))
    }

    pub fn may_approve(&self, id: RequestId) -> Result {
        let (_, entry, role) = self.request(id)?;
        self.may_decide(id).and(self.may_offer(entry, role))
    }
}
