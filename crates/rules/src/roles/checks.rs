//! Who may create, change and delete a role.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::{Definition, MayPut, Protected};
use crate::{Directory, View};

impl Definition for Role {
    const TO_CREATE: Permission = Permission::Roles;
}

impl Protected for Role {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::Roles)?;
        Problem::BuiltIn.when(self.built_in().is_some())?;
        Problem::TagRoleNeedsSuperAdministrator.when(self.details.tag && !view.rights.is_super())
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view).and(view.is_unused(self))
    }
}

/// The actor may change this role's segregation filter, and nothing else of it.
pub struct FilterEditable(Role);

impl MayPut<Role> for FilterEditable {
    fn covers(&self, role: &Role, _: &Directory) -> bool {
        let segregation_filter = role.details.segregation_filter.clone();
        role.id == self.0.id && role.details == RoleDetails { segregation_filter, ..self.0.details.clone() }
    }
}

impl View {
    /// Whether the actor may edit the role's segregation filter, which is the only editable part of a built-in role.
    pub fn may_segregate(&self, role: &Role) -> Result<FilterEditable> {
        self.require(Permission::Roles)?;
        Problem::TakesNoSegregation.when(role.details.tag || role.built_in() == Some(BuiltIn::SuperAdmin))?;
        Ok(FilterEditable(role.clone()))
    }

    /// Whether the actor may change what a role means: its class, technical name and application.
    pub fn may_redefine_role(&self, role: &Role) -> Result {
        Problem::HeldRoleNeedsSuperAdministrator
            .when((self.is_held(role.id) || self.is_bundled(role.id)) && !self.rights.is_super())
    }

    pub(crate) fn is_unused(&self, role: &Role) -> Result {
        Problem::RoleIsHeld.when(self.is_held(role.id))?;
        let is_offered = self.directory.catalogues.values().any(|catalogue| catalogue.details.roles.contains(&role.id));
        Problem::RoleInSet.when(is_offered || self.is_bundled(role.id))?;
        self.check_unreferenced(EntityType::Role, role.id)
    }

    pub(crate) fn is_held(&self, role: RoleId) -> bool {
        self.directory.people.holders(role).next().is_some()
    }

    fn is_bundled(&self, role: RoleId) -> bool {
        self.directory.members().any(|(member, _)| member.role == role)
    }

    pub(crate) fn check_unreferenced(&self, entity_type: EntityType, id: impl ToString) -> Result {
        let id = id.to_string();
        Problem::NamedByAssignment.when(self.directory.is_named_by_assignment(entity_type, &id))?;
        Problem::NamedByFilter.when(self.directory.is_named_by_definition(&Key { kind: entity_type.kind(), id }))
    }
}
