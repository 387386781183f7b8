//! Reading roles.

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;

#[derive(Clone, Debug, Default)]
pub struct RoleFilter {
    pub terms: Terms,
    pub application: Option<ApplicationId>,
    pub active: Option<bool>,
}

impl View {
    pub(crate) fn sees_role(&self, role: &Role) -> bool {
        let is_offered = || {
            let mut catalogues = self.rights.catalogues.iter().filter_map(|id| self.directory.catalogues.get(id));
            catalogues.any(|catalogue| catalogue.details.roles.contains(&role.id))
        };
        self.rights.is_super()
            || (role.details.class <= self.rights.class && (!self.rights.only_assigns() || is_offered()))
    }

    pub fn role(&self, id: RoleId) -> Result<&Role> {
        self.require(Permission::Lookup)?;
        self.directory
            .roles
            .get(&id)
            .map(|role| &**role)
            .filter(|role| self.sees_role(role))
            .ok_or_else(|| Problem::NotFound.into())
    }

    pub fn roles(&self, filter: &RoleFilter) -> Result<Vec<&Role>> {
        self.require(Permission::Lookup)?;
        let matches = |role: &&Role| {
            let details = &role.details;
            let application = self.application_of(role).map(|application| &application.details);
            let application_names =
                application.into_iter().flat_map(|details| [&details.name, &details.technical_name]);
            self.sees_role(role)
                && filter.application.is_none_or(|application| details.application == Some(application))
                && filter.active.is_none_or(|active| details.active == active)
                && filter.terms.found_among(
                    application_names.map(String::as_str).chain([role.name(self.language), &details.technical_name]),
                )
        };
        Ok(self.directory.roles.values().map(|role| &**role).filter(matches).collect())
    }

    pub fn roles_of(&self, application: ApplicationId) -> impl Iterator<Item = &Role> {
        let roles = self.directory.roles.values().map(|role| &**role);
        roles.filter(move |role| role.details.application == Some(application) && self.sees_role(role))
    }

    pub fn may_edit_role(&self, role: &Role) -> Result {
        self.require(Permission::Roles)?;
        Problem::BuiltIn.when(role.built_in().is_some())?;
        Problem::TagRoleNeedsSuperAdministrator.when(role.details.tag && !self.rights.is_super())
    }

    /// The one part of a built-in role that can be edited.
    pub fn may_segregate(&self, role: &Role) -> Result {
        self.require(Permission::Roles)?;
        Problem::TakesNoSegregation.when(role.details.tag || role.built_in() == Some(BuiltIn::SuperAdmin))
    }

    /// Whether the actor may change what a role means: its class, technical name and application.
    pub fn may_redefine_role(&self, role: &Role) -> Result {
        Problem::HeldRoleNeedsSuperAdministrator
            .when((self.is_held(role.id) || self.is_bundled(role.id)) && !self.rights.is_super())
    }

    pub fn may_delete_role(&self, role: &Role) -> Result {
        self.may_edit_role(role).and(self.is_unused(role))
    }

    pub(crate) fn is_unused(&self, role: &Role) -> Result {
        Problem::RoleIsHeld.when(self.is_held(role.id))?;
        let is_offered = self.directory.catalogues.values().any(|catalogue| catalogue.details.roles.contains(&role.id));
        Problem::RoleInSet.when(is_offered || self.is_bundled(role.id))?;
        self.unnamed(EntityType::Role, role.id)
    }

    pub(crate) fn is_held(&self, role: RoleId) -> bool {
        self.directory.people.holders(role).next().is_some()
    }

    fn is_bundled(&self, role: RoleId) -> bool {
        self.directory.members().any(|(member, _)| member.role == role)
    }

    pub(crate) fn unnamed(&self, entity_type: EntityType, id: impl ToString) -> Result {
        let id = id.to_string();
        Problem::NamedByAssignment.when(self.directory.is_named_by_assignment(entity_type, &id))?;
        Problem::NamedByFilter.when(self.directory.is_named_by_definition(&Key { kind: entity_type.kind(), id }))
    }
}
