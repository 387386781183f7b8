//! The definitions of a directory as plain data, by name, and the plan that makes a directory match them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::records::Kind;

/// An object's fields, with names in place of IDs.
pub type Definition = Map<String, Value>;
pub type Definitions = BTreeMap<Kind, Vec<Definition>>;

/// Each kind of definition with its heading in the file. A kind refers mostly to those before it.
pub const SECTIONS: [(Kind, &str); 9] = [
    (Kind::Unit, "organization"),
    (Kind::Source, "source"),
    (Kind::Application, "application"),
    (Kind::Role, "role"),
    (Kind::Tenant, "tenant"),
    (Kind::Catalogue, "catalogue"),
    (Kind::Client, "client"),
    (Kind::BusinessRole, "business_role"),
    (Kind::Target, "target"),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct PlanStep {
    pub action: PlanAction,
    pub kind: Kind,
    pub name: String,
    /// The fields that change.
    pub fields: Vec<String>,
    /// How many people lose a role by it.
    pub losing: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum PlanAction {
    Create,
    Change,
    Delete,
    /// The file lacks it, and it stays.
    Leave,
}
