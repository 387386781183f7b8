//! Who may change a business role, and grant or withdraw one manually.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::{Definition, MayDelete, MayPut, Protected};
use crate::directory::Entry;
use crate::{Directory, View};

impl Definition for BusinessRole {
    const TO_CREATE: Permission = Permission::Roles;
}

impl Protected for BusinessRole {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::Roles)?;
        Problem::BeingDeleted.when(self.deleting)?;
        // Any edit can hand out every role in the business role, so the actor must be allowed to bundle each of them.
        view.directory.members_of(&self.details).try_for_each(|(_, role)| view.may_bundle(role))
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view)
    }
}

/// The actor may replace or remove this person's manual grant of this business role, with the assignments that it made.
pub struct ManualGrantEditable(Lmid, BusinessRoleId);

impl MayPut<Person> for ManualGrantEditable {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.0
    }
}

impl MayDelete<Assignment> for ManualGrantEditable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        (assignment.person, assignment.origin) == (self.0, Origin::BusinessRole(self.1))
    }
}

impl View {
    /// Whether the actor may put this role into a business role.
    pub fn may_bundle(&self, role: &Role) -> Result {
        self.require(Permission::Roles)?;
        if self.rights.is_super() {
            return Ok(());
        }
        Problem::AdministrationRoleInSet.when(role.administration().is_some())?;
        Problem::RoleClassTooHigh { role: role.details.class, own: self.rights.class }
            .unless(self.rights.class > role.details.class)
    }

    /// The caller must also check the grant of each role in the business role.
    pub(super) fn may_grant_business_role(&self, entry: &Entry, id: BusinessRoleId) -> Result<ManualGrantEditable> {
        self.may_change_roles_of(entry).map(|()| ManualGrantEditable(entry.person.lmid, id))
    }

    /// Withdrawing a business role is withdrawing each assignment that it made.
    pub fn may_withdraw_business_role(&self, entry: &Entry, id: BusinessRoleId) -> Result<ManualGrantEditable> {
        let editable = self.may_grant_business_role(entry, id)?;
        let mut made =
            self.directory.holdings(entry).filter(|(assignment, _)| assignment.origin == Origin::BusinessRole(id));
        made.try_for_each(|(assignment, role)| self.may_withdraw(entry, role, &assignment.details))?;
        Ok(editable)
    }
}
