//! People and units as a source describes them, whichever format they came in.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::records::{PersonDetails, Secret};

/// One person as a source describes them. Fields with a value count as delivered.
#[derive(Clone, Debug, Default)]
pub struct SourceRecord {
    pub key: String,
    /// Used if the person is new.
    pub uuid: String,
    pub details: PersonDetails,
    pub placement: UnitPlacement,
    /// Saying nothing makes a newcomer active, and does not take back a termination.
    pub enabled: Option<bool>,
    /// If it speaks of some fields only, those; `units` stands for the whereabouts.
    pub limited_to: Option<Arc<BTreeSet<String>>>,
    /// Used if the person has no password, so that one they chose is never replaced.
    pub password_hash: Option<Secret>,
    pub document: String,
}

/// One unit of a source's tree.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceUnit {
    pub key: String,
    /// A key. Without one, the unit goes below the source's home.
    pub parent: Option<String>,
    pub name: String,
    /// `None` leaves it as it is.
    pub description: Option<String>,
    /// It comes from an export, and keeps its key as its ID and its place at the top.
    pub exported: bool,
}

/// Where a source says that a person belongs.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum UnitPlacement {
    #[default]
    Home,
    /// Keys or IDs of units that exist. With none, the person is in no unit.
    Units(Vec<String>),
    /// Names from the home down, with the last one's key if that was given too.
    Department { path: Vec<String>, key: Option<String> },
}
