//! Who may create, change and delete a sign-on client.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::View;
use crate::access::proofs::{Definition, Protected};

impl Definition for Client {
    const TO_CREATE: Permission = Permission::System;
}

impl Protected for Client {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.client(self.id).map(drop)
    }

    fn check_deletion(&self, view: &View) -> Result {
        view.require(Permission::System)?;
        Problem::HasMachine.when(view.directory.people.machine_of(self.id).is_some())?;
        view.check_unreferenced(EntityType::Client, self.id)
    }
}

impl View {
    /// Where the LDAP service is on, a client with a secret can list everyone whom it admits.
    pub fn may_widen_listing(&self, before: &ClientDetails, after: &ClientDetails) -> Result {
        let widened = [
            ("confidential", after.confidential && !before.confidential),
            ("requires_role", after.confidential && before.requires_role && !after.requires_role),
        ];
        let field = widened.into_iter().find_map(|(field, is_widened)| is_widened.then_some(field));
        field.map_or(Ok(()), |field| self.may_rebind_client().map_err(|refusal| refusal.at(field)))
    }

    /// Whether the actor may change a client's tenant, application or claims. These decide whose data, and which roles,
    /// the client receives.
    pub fn may_rebind_client(&self) -> Result {
        self.require(Permission::System)
    }
}
