use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{CatalogueId, Instant, Lmid, Partner, SourceId, TenantId, UnitId, Validity, Version};
use crate::check::Checker;
use crate::{Check, Problem};

pub const UNIT_TEXT_LIMIT: usize = 64;
pub const DEPTH_LIMIT: usize = 64;

/// A corporation, a company or an organizational unit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub id: UnitId,
    pub version: Version,
    pub level: Level,
    pub parent: Option<UnitId>,
    pub details: UnitDetails,
    pub locked: bool,
    /// The end of the unit's validity has been recorded in the history.
    pub end_recorded: bool,
    pub catalogues: BTreeSet<CatalogueId>,
    pub imported: Option<ImportedFrom>,
    /// Present for an outside organization, whose own administrators cannot change its terms.
    #[serde(default)]
    pub partner: Option<Partner>,
    /// The administrator whose change last gave its people another manager. A super administrator is not recorded.
    #[serde(default)]
    pub manager_chosen_by: Option<Lmid>,
    /// IDs can be reused, so history entries for this ID from before this time are about another unit.
    pub created_at: Instant,
}

impl Unit {
    pub fn counts_as_locked(&self, now: Instant) -> bool {
        self.locked || !self.details.validity().contains(now)
    }
}

/// The source and key that a unit was imported with, by which the next import finds it again.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ImportedFrom {
    pub source: SourceId,
    pub key: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Level {
    Corporation,
    Company,
    #[default]
    Unit,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Corporation, Self::Company, Self::Unit];

    /// The level of whatever is created below a parent of the given level.
    pub fn below(parent: Option<Self>) -> Self {
        match parent {
            None => Self::Corporation,
            Some(Self::Corporation) => Self::Company,
            Some(Self::Company | Self::Unit) => Self::Unit,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct UnitDetails {
    pub name: String,
    pub description: String,
    pub manager: Option<Lmid>,
    pub tenant: Option<TenantId>,
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
}

impl UnitDetails {
    pub fn validity(&self) -> Validity {
        Validity { from: self.valid_from, until: self.valid_until }
    }
}

impl Check for UnitDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, UNIT_TEXT_LIMIT);
        checker.line("description", &mut self.description, UNIT_TEXT_LIMIT);
        checker.validity(self.validity());
    }
}

/// Where a new unit goes. Its level and its ID never change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Placement {
    pub level: Level,
    pub parent: Option<UnitId>,
    /// Without one, the next free ID is taken.
    pub id: Option<UnitId>,
}

impl Check for Placement {
    fn check(&mut self, checker: &mut Checker<'_>) {
        self.id = self.id.as_ref().map(|id| id.as_str().trim()).filter(|id| !id.is_empty()).map(UnitId::from);
        checker.report_if(self.level != Level::Corporation && self.parent.is_none(), "parent", Problem::Required);
    }
}

/// The import keys of the corporation and the company that are created as a source's home.
pub const HOME_KEYS: [&str; 2] = ["corporation", "company"];

/// Begins the import key of a unit that a source delivered as a row of its tree.
pub const TREE_KEY_PREFIX: &str = "#";

impl Unit {
    /// The key that the unit has in its source's table of units, in lower case. A distinguished name is no code.
    pub fn code(&self) -> Option<&str> {
        self.imported.as_ref()?.key.strip_prefix(TREE_KEY_PREFIX).filter(|code| !code.contains('='))
    }

    pub fn is_generated_home(&self) -> bool {
        self.imported.as_ref().is_some_and(|made| HOME_KEYS.contains(&made.key.as_str()))
    }

    pub fn is_made_home_of(&self, source: SourceId) -> bool {
        self.is_generated_home() && self.imported.as_ref().is_some_and(|made| made.source == source)
    }
}
