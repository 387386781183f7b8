use serde::{Deserialize, Serialize};

use super::{AccessPolicy, ApplicationId, PolicyAuthor, Version};
use crate::Check;
use crate::check::{Checker, DESCRIPTION_LIMIT, NAME_LIMIT};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Application {
    pub id: ApplicationId,
    pub version: Version,
    pub details: ApplicationDetails,
    /// The default for its roles.
    #[serde(default)]
    pub access_policy: AccessPolicy,
    #[serde(default)]
    pub policy_author: Option<PolicyAuthor>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ApplicationDetails {
    pub name: String,
    pub technical_name: String,
    pub display_name: String,
    pub description: String,
}

impl Check for ApplicationDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        // No colon: it separates the application from the role in `application:role`.
        checker.technical_name("technical_name", &mut self.technical_name, "- _ .");
        checker.line("display_name", &mut self.display_name, NAME_LIMIT);
        checker.line("description", &mut self.description, DESCRIPTION_LIMIT);
    }
}
