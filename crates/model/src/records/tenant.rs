use serde::{Deserialize, Serialize};

use super::{CatalogueId, TenantId, Version};
use crate::Check;
use crate::check::{Checker, DESCRIPTION_LIMIT, NAME_LIMIT};

/// A sign-on audience that people and organizations belong to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tenant {
    pub id: TenantId,
    pub version: Version,
    pub details: TenantDetails,
    /// A hash of its logo, which is stored apart. Empty without one.
    #[serde(default)]
    pub logo: String,
}

pub const LOGO_KILOBYTES_LIMIT: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct TenantDetails {
    pub name: String,
    pub description: String,
    pub self_registration: bool,
    /// Whether people of other tenants may sign in to its clients.
    pub admits_others: bool,
    /// The role shop of its people who are in no unit.
    pub catalogue: Option<CatalogueId>,
}

impl Check for TenantDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        checker.line("description", &mut self.description, DESCRIPTION_LIMIT);
    }
}
