//! People and units as a source describes them, whichever format they came in.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::records::{PersonDetails, Secret};

/// One person as a source describes them. The source owns each field that has a value.
#[derive(Clone, Debug, Default)]
pub struct SourceRecord {
    pub key: String,
    /// Used if the person is new.
    pub uuid: String,
    pub details: PersonDetails,
    pub placement: UnitPlacement,
    /// `None` makes a new person active, and leaves a terminated person disabled.
    pub enabled: Option<bool>,
    /// If the record covers only some fields, their names. `units` stands for `placement`.
    pub limited_to: Option<Arc<BTreeSet<String>>>,
    /// Used if the person has no password, so that one they chose is never replaced.
    pub password_hash: Option<Secret>,
    pub document: String,
}

/// One unit of a source's tree.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceUnit {
    pub key: String,
    /// The parent's key. Without one, the unit goes below the source's home.
    pub parent: Option<String>,
    pub name: String,
    /// `None` keeps the stored description.
    pub description: Option<String>,
    /// The unit comes from a Rolebook export. Its key becomes its ID, and a top-level unit stays at the top.
    pub exported: bool,
}

/// Where a source says that a person belongs.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum UnitPlacement {
    #[default]
    Home,
    /// Keys or IDs of units that exist. With none, the person is in no unit.
    Units(Vec<String>),
    /// Unit names from the source's home down, and the last unit's key if the source gave one.
    Department { path: Vec<String>, key: Option<String> },
}
