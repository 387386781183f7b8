//! Applications, roles, business roles, catalogues, policies, tenants, clients and targets as one file. Needs SUPERADMIN.

use model::definitions::PlanStep;
use serde::{Deserialize, Serialize};

use crate::Nothing;

area! {
    Definitions;

    /// Answers with the text of a TOML file, which has no secrets.
    "definitions/export" fn export(Nothing) -> String;
    "definitions/preview" fn preview(DefinitionFile) -> DefinitionPlan;
    /// Makes all of the plan's changes, or none.
    "definitions/apply" fn apply(DefinitionFile) -> DefinitionPlan;
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct DefinitionFile {
    pub text: String,
    /// Also delete the definitions that the file lacks.
    pub delete: bool,
    /// A preview's. With it, applying is refused unless the plan is still the same.
    pub fingerprint: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct DefinitionPlan {
    pub steps: Vec<PlanStep>,
    pub fingerprint: String,
}
