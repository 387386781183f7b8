use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{BusinessRoleId, CatalogueId, Offer, RoleId, Version};
use crate::check::{Checker, DESCRIPTION_LIMIT, NAME_LIMIT};
use crate::{Check, Language, Problem};

pub const CATALOGUE_SIZE_LIMIT: usize = 2000;

/// The roles that delegated administrators may grant in the organizations to which it applies.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Catalogue {
    pub id: CatalogueId,
    pub version: Version,
    pub details: CatalogueDetails,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum CatalogueType {
    /// One to a unit, and only the nearest up the tree applies.
    #[default]
    Standard,
    /// Any number to a unit, and all up the tree apply.
    CustomerSpecific,
}

impl CatalogueType {
    pub const ALL: [Self; 2] = [Self::Standard, Self::CustomerSpecific];

    pub fn name(self, language: Language) -> String {
        match self {
            Self::Standard => crate::translate!(language, "Standard", "Standard"),
            Self::CustomerSpecific => crate::translate!(language, "Customer-specific", "Kundenspezifisch"),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct CatalogueDetails {
    pub name: String,
    pub description: String,
    pub catalogue_type: CatalogueType,
    pub roles: BTreeSet<RoleId>,
    /// Those of its roles that people can book for themselves, and those that they can ask for.
    pub self_service: BTreeSet<RoleId>,
    pub on_request: BTreeSet<RoleId>,
    /// The business roles that people can ask for.
    pub business_roles: BTreeSet<BusinessRoleId>,
}

impl CatalogueDetails {
    pub fn offer(&self, role: RoleId) -> Option<Offer> {
        let sets = [(&self.on_request, Offer::OnRequest), (&self.self_service, Offer::SelfService)];
        sets.into_iter().find(|(set, _)| set.contains(&role)).map(|(_, offer)| offer)
    }
}

impl Check for CatalogueDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        checker.line("description", &mut self.description, DESCRIPTION_LIMIT);
        self.on_request.retain(|role| self.roles.contains(role));
        self.self_service.retain(|role| self.roles.contains(role) && !self.on_request.contains(role));
        let limit = CATALOGUE_SIZE_LIMIT;
        checker.report_if(self.roles.len() > limit, "roles", Problem::TooMany { limit });
        checker.report_if(self.business_roles.len() > limit, "business_roles", Problem::TooMany { limit });
    }
}
