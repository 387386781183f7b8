//! Who may create, change and delete a sign-on client.

use model::records::*;
use model::{Permission, Result};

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
        view.check_unreferenced(EntityType::Client, self.id)
    }
}

impl View {
    /// Whether the actor may change a client's tenant or application. These decide whose data, and which roles, the
    /// client receives.
    pub fn may_rebind_client(&self) -> Result {
        self.require(Permission::System)
    }
}
