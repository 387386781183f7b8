//! Reading applications, roles and tenants, and whether they can be changed.

use super::{Permission, View};
use crate::model::*;
use crate::search::Terms;
use crate::{Decision, Problem};

#[derive(Clone, Debug, Default)]
pub struct RoleFilter {
    pub terms: Terms,
    pub application: Option<ApplicationId>,
    pub active: Option<bool>,
}

fn found<T>(object: Option<&T>) -> Decision<&T> {
    object.ok_or_else(|| Problem::NotFound.into())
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

    pub fn role(&self, id: RoleId) -> Decision<&Role> {
        self.require(Permission::Lookup)?;
        found(self.directory.roles.get(&id).map(|role| &**role).filter(|role| self.sees_role(role)))
    }

    pub fn roles(&self, filter: &RoleFilter) -> Decision<Vec<&Role>> {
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

    pub fn application_of(&self, role: &Role) -> Option<&Application> {
        self.directory.applications.get(&role.details.application?).map(|application| &**application)
    }

    pub fn application(&self, id: ApplicationId) -> Decision<&Application> {
        self.require(Permission::Lookup)?;
        found(self.directory.applications.get(&id).map(|application| &**application))
    }

    pub fn applications(&self, terms: &Terms) -> Decision<Vec<&Application>> {
        self.require(Permission::Lookup)?;
        let matches = |application: &&Application| {
            let details = &application.details;
            terms.found_among(
                [&details.name, &details.technical_name, &details.display_name, &details.description]
                    .map(String::as_str),
            )
        };
        Ok(self.directory.applications.values().map(|application| &**application).filter(matches).collect())
    }

    pub fn tenant(&self, id: TenantId) -> Decision<&Tenant> {
        self.require(Permission::Lookup)?;
        found(self.directory.tenants.get(&id).map(|tenant| &**tenant))
    }

    pub fn tenants(&self, terms: &Terms) -> Decision<Vec<&Tenant>> {
        self.require(Permission::Lookup)?;
        let matches = |tenant: &&Tenant| terms.found_among([tenant.details.name.as_str(), &tenant.details.description]);
        Ok(self.directory.tenants.values().map(|tenant| &**tenant).filter(matches).collect())
    }

    pub fn may_edit_application(&self, application: &Application) -> Decision {
        self.require(Permission::Applications)?;
        Problem::BuiltIn.when(application.id == ApplicationId::BUILT_IN)
    }

    pub fn may_delete_application(&self, application: &Application) -> Decision {
        self.may_edit_application(application)?;
        let has_roles = self.directory.roles.values().any(|role| role.details.application == Some(application.id));
        Problem::ApplicationHasRoles.when(has_roles)?;
        Problem::HasClients
            .when(self.directory.clients.values().any(|client| client.details.application == Some(application.id)))?;
        Problem::ApplicationServesSource
            .when(self.directory.sources.values().any(|source| source.application == Some(application.id)))?;
        self.unnamed(EntityType::Application, application.id)
    }

    pub fn may_edit_role(&self, role: &Role) -> Decision {
        self.require(Permission::Roles)?;
        Problem::BuiltIn.when(role.built_in().is_some())?;
        Problem::TagRoleNeedsSuperAdministrator.when(role.details.tag && !self.rights.is_super())
    }

    /// The one part of a built-in role that can be edited.
    pub fn may_segregate(&self, role: &Role) -> Decision {
        self.require(Permission::Roles)?;
        Problem::TakesNoSegregation.when(role.details.tag || role.built_in() == Some(BuiltIn::SuperAdmin))
    }

    /// Whether the actor may change what a role means: its class, technical name and application.
    pub fn may_redefine_role(&self, role: &Role) -> Decision {
        Problem::HeldRoleNeedsSuperAdministrator
            .when((self.is_held(role.id) || self.is_bundled(role.id)) && !self.rights.is_super())
    }

    pub fn may_delete_role(&self, role: &Role) -> Decision {
        self.may_edit_role(role).and(self.is_unused(role))
    }

    pub(crate) fn is_unused(&self, role: &Role) -> Decision {
        Problem::RoleIsHeld.when(self.is_held(role.id))?;
        let is_offered = self.directory.catalogues.values().any(|catalogue| catalogue.details.roles.contains(&role.id));
        Problem::RoleInSet.when(is_offered || self.is_bundled(role.id))?;
        self.unnamed(EntityType::Role, role.id)
    }

    pub fn may_delete_tenant(&self, tenant: &Tenant) -> Decision {
        self.require(Permission::System)?;
        let of_units = self.directory.tree.all().map(|unit| unit.details.tenant);
        let of_people = self.directory.people.in_name_order().map(|entry| entry.person.details.tenant);
        Problem::TenantInUse.when(of_units.chain(of_people).any(|used| used == Some(tenant.id)))?;
        Problem::HasClients
            .when(self.directory.clients.values().any(|client| client.details.tenant == Some(tenant.id)))?;
        self.unnamed(EntityType::Tenant, tenant.id)
    }

    pub(crate) fn is_held(&self, role: RoleId) -> bool {
        self.directory.people.holders(role).next().is_some()
    }

    fn is_bundled(&self, role: RoleId) -> bool {
        self.directory.members().any(|(member, _)| member.role == role)
    }

    pub(super) fn unnamed(&self, entity_type: EntityType, id: impl ToString) -> Decision {
        let id = id.to_string();
        Problem::NamedByAssignment.when(self.directory.is_named_by_assignment(entity_type, &id))?;
        Problem::NamedByFilter.when(self.directory.is_named_by_definition(&Key { kind: entity_type.kind(), id }))
    }
}
