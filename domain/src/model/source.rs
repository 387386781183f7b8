use serde::{Deserialize, Serialize};

use super::{Class, SourceId, UnitId, Version};

/// The source of everyone who is created in Rolebook itself.
pub const REGISTRATION_SOURCE_NAME: &str = "LM_REGISTRATION";

/// An authoritative supplier of people.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub id: SourceId,
    pub version: Version,
    pub name: String,
    /// The class with which the source acts on its people.
    pub class: Class,
    /// The organization below which its units and people go.
    pub home: Option<UnitId>,
}
