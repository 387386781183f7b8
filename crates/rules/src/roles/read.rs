//! Reading roles.

use std::collections::BTreeMap;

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
    /// Each visible role that this role's holders in scope have in force here and no longer in `later`, with their number.
    pub fn losses_of_holders(&self, role: RoleId, later: &Self) -> Vec<(&Role, usize)> {
        let mut losses: BTreeMap<RoleId, usize> = BTreeMap::new();
        for entry in self.directory.people.holders(role).filter(|entry| self.sees_person(&entry.person)) {
            let [had, has] = [self, later].map(|view| view.directory.roles_in_force(entry, self.now));
            had.difference(&has).for_each(|lost| *losses.entry(*lost).or_default() += 1);
        }
        losses.into_iter().filter_map(|(id, count)| Some((self.role(id).ok()?, count))).collect()
    }

    pub(crate) fn sees_role(&self, role: &Role) -> bool {
        let is_offered = || {
            let mut catalogues = self.rights.catalogues.iter().filter_map(|id| self.directory.catalogues.get(id));
            catalogues.any(|catalogue| catalogue.details.roles.contains(&role.id))
        };
        self.rights.is_super()
            || self.rights.reads_everything()
            || (role.details.class <= self.rights.class && (!self.rights.is_only_assigner() || is_offered()))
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

    /// The other roles whose segregation filters exclude the holders of this one.
    pub fn roles_excluding(&self, role: &Role) -> Vec<&Role> {
        let filtered = self.directory.segregation.keys().filter_map(|id| self.role(*id).ok());
        filtered.filter(|other| other.id != role.id && self.directory.filter_names_role(other, role)).collect()
    }

    pub fn roles_of(&self, application: ApplicationId) -> impl Iterator<Item = &Role> {
        let roles = self.directory.roles.values().map(|role| &**role);
        roles.filter(move |role| role.details.application == Some(application) && self.sees_role(role))
    }
}
