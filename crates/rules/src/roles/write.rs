//! Creating, editing and deleting roles.

use model::query::Purpose;
use model::query::Query;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::access::proofs::MayDelete;
use crate::assignments::parameters::check_values;
use crate::directory::Patterns;
use crate::transaction::{next_version, unique};

impl Transaction {
    pub fn create_role(&mut self, details: RoleDetails) -> Result<RoleId> {
        let creatable = self.may_create()?;
        if details.tag && !self.rights().is_super() {
            return Err(Problem::TagRoleNeedsSuperAdministrator.at("tag"));
        }
        let details = self.checked_role(details, None)?;
        let id = RoleId(self.next_id());
        self.put(&creatable, Role { id, version: 1, details, ..Role::default() })?;
        Ok(id)
    }

    pub fn update_role(&mut self, id: RoleId, version: Version, details: RoleDetails) -> Result {
        let role = self.role(id)?;
        let before = &role.details;
        let filter = details.segregation_filter.clone();
        if filter != before.segregation_filter
            && details == (RoleDetails { segregation_filter: filter.clone(), ..role.details_in(self.language) })
        {
            let editable = self.may_segregate(role).map_err(|refusal| refusal.at("segregation_filter"))?;
            let details = self.checked(RoleDetails { segregation_filter: filter, ..before.clone() })?;
            self.check_segregation(&details, Some(id))?;
            let version = next_version(role.version, version, details != *before)?;
            return self.put(&editable, Role { version, details, ..role.clone() });
        }
        let managed = self.may_manage(role)?;
        if details.tag != before.tag {
            return Err(Problem::TagIsFixed.at("tag"));
        }
        let details = self.checked_role(details, Some(id))?;
        let version = next_version(role.version, version, details != *before)?;
        let defining = [
            ("class", details.class != before.class),
            ("technical_name", details.technical_name != before.technical_name),
            ("application", details.application != before.application),
        ];
        if let Some((field, _)) = defining.into_iter().find(|(_, changed)| *changed) {
            self.may_redefine_role(role).map_err(|refusal| refusal.at(field))?;
        }
        if details.parameters != before.parameters {
            self.assignments_still_fit(role, &details.parameters)?;
        }
        self.put_renaming_roles(&managed, Role { version, details, ..role.clone() })
    }

    fn check_segregation(&self, details: &RoleDetails, own: Option<RoleId>) -> Result {
        let stored = own.and_then(|id| self.directory.roles.get(&id));
        let earlier = stored.map_or("", |role| &role.details.segregation_filter);
        let names_itself = |filter: Query| {
            let is_own = |name: &str| stored.is_some_and(|role| self.directory.is_called(role, name));
            filter.tests().into_iter().any(|(test, _)| matches!(test, Query::HasRole(name) if is_own(name)))
        };
        self.query(&details.segregation_filter, Purpose::Segregation, earlier)
            .and_then(|filter| {
                Problem::ConflictsWithItself
                    .when(details.segregation_filter != earlier && filter.is_some_and(names_itself))
            })
            .map_err(|refusal| refusal.at("segregation_filter"))
    }

    fn checked_role(&self, details: RoleDetails, own: Option<RoleId>) -> Result<RoleDetails> {
        let details = self.checked(details)?;
        if !self.rights().is_super() && details.class > self.rights().class {
            return Err(Problem::ClassAboveOwn { own: self.rights().class }.at("class"));
        }
        match details.application {
            Some(ApplicationId::BUILT_IN) if !details.tag => {
                return Err(Problem::OnlyTagRolesInBuiltIn.at("application"));
            }
            Some(application) if self.application(application).is_ok() => {}
            _ => return Err(Problem::UnknownReference.at("application")),
        }
        let siblings = self
            .directory
            .roles
            .values()
            .filter(|other| other.details.application == details.application && Some(other.id) != own);
        unique("technical_name", &details.technical_name, siblings.map(|other| &other.details.technical_name))?;
        self.check_segregation(&details, own)?;
        let mut patterns = Patterns::default();
        for (position, definition) in details.parameters.iter().enumerate() {
            let field = format!("parameters.{position}.format_pattern");
            patterns.add(definition).map_err(|problem| problem.at(&field))?;
            Problem::PatternTooCostly.when(patterns.are_too_costly()).map_err(|refusal| refusal.at(&field))?;
        }
        Ok(details)
    }

    /// Refuses parameter definitions that a stored value would not fit, so that applications can rely on the
    /// definitions.
    fn assignments_still_fit(&self, role: &Role, definitions: &[ParameterDefinition]) -> Result {
        let refuse = |name: &str| Problem::AssignmentsWouldNotFit { parameter: name.to_owned() }.at("parameters");
        let retyped: Vec<&ParameterDefinition> = (definitions.iter())
            .filter(|new| {
                role.details.parameters.iter().any(|old| old.name == new.name && old.entity_type != new.entity_type)
            })
            .collect();
        let patterns = Patterns::compile(definitions)?;
        let bundled =
            self.directory.members().filter(|(member, _)| member.role == role.id).map(|(member, _)| &member.parameters);
        for stored in
            self.directory.assignments_of_role(role.id).map(|assignment| &assignment.details.parameters).chain(bundled)
        {
            if let Some(definition) = retyped.iter().find(|definition| stored.contains_key(&definition.name)) {
                return Err(refuse(&definition.name));
            }
            let tidied = check_values(self, definitions, &patterns, stored.clone()).map_err(|refusal| {
                refuse(refusal.fields.first().map_or("", |(field, _)| field.trim_start_matches("parameters.")))
            })?;
            if let Some((name, _)) = stored.iter().find(|(name, values)| tidied.get(*name) != Some(values)) {
                return Err(refuse(name));
            }
        }
        Ok(())
    }

    pub fn delete_role(&mut self, id: RoleId) -> Result {
        let role = self.role(id)?.clone();
        self.remove_role(&self.may_delete(&role)?, role)
    }

    pub(crate) fn remove_role(&mut self, proof: &dyn MayDelete<Role>, role: Role) -> Result {
        let cascade = self.cascade(proof, &role)?;
        self.delete_requests_for(&cascade, ProductId::Role(role.id))?;
        self.delete(proof, role)
    }
}
