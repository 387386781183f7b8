//! The proof that the person who is changed is the actor.

use model::Result;
use model::records::*;

use crate::access::proofs::{ControlsSignIn, MayPut};
use crate::{Directory, View};

/// The actor is this person. The service has already asked for their password where that is needed.
pub(crate) struct Own(Lmid);

impl ControlsSignIn for Own {
    fn person(&self) -> Lmid {
        self.0
    }
}

impl MayPut<RoleRequest> for Own {
    fn covers(&self, request: &RoleRequest, _: &Directory) -> bool {
        (request.person == self.0 || request.requested_by == Some(self.0)) && request.state == RequestState::Cancelled
    }
}

impl View {
    /// The actor's own record, for someone who may use MyProfile.
    pub(crate) fn myself(&self) -> Result<(Own, Person)> {
        self.own()?;
        self.myself_without_profile()
    }

    /// Like `myself`, but without the MyProfile role. Everyone who can be required to have a second factor must be able
    /// to set one up.
    pub(crate) fn myself_without_profile(&self) -> Result<(Own, Person)> {
        let person = Person::clone(&self.own_account()?.person);
        Ok((Own(person.lmid), person))
    }
}
