use serde::{Deserialize, Serialize};

use super::{ApplicationId, Class, Mapping, SourceId, UNIT_TEXT_LIMIT, UnitId, Version};
use crate::check::{Checker, DESCRIPTION_LIMIT};
use crate::{Check, Problem};

/// The source of everyone who is created in Rolebook itself.
pub const REGISTRATION_SOURCE_NAME: &str = "LM_REGISTRATION";
pub const COLUMN_COUNT_LIMIT: usize = 500;
pub const COLUMN_NAME_LIMIT: usize = 255;

/// A system that Rolebook takes people from, and that has authority over their data.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub id: SourceId,
    pub version: Version,
    pub details: SourceDetails,
    /// The application that holds the source's groups as roles. It is created with the first group.
    pub application: Option<ApplicationId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct SourceDetails {
    pub name: String,
    pub description: String,
    pub source_kind: SourceKind,
    /// The organization below which its units and people go. Without one, it is made when it is first needed.
    pub home: Option<UnitId>,
    /// The class with which the source acts on its people.
    pub class: Class,
    pub leavers: Leavers,
    /// The column by which it knows its people. The first import settles it.
    pub key_column: String,
    /// The corrections to what is detected.
    pub mapping: Vec<Mapping>,
    /// For a column of dates that does not tell.
    pub date_order: Option<DateOrder>,
}

impl Default for SourceDetails {
    fn default() -> Self {
        Self {
            name: String::new(),
            description: String::new(),
            source_kind: SourceKind::File,
            home: None,
            class: Class::DELEGATED_ADMIN,
            leavers: Leavers::Disable,
            key_column: String::new(),
            mapping: Vec::new(),
            date_order: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum SourceKind {
    File,
    Scim,
}

/// What happens to people whom a file lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Leavers {
    Disable,
    Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl Check for SourceDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        // The name must fit a unit, since the source's home is named after it.
        checker.required_line("name", &mut self.name, UNIT_TEXT_LIMIT);
        checker.line("description", &mut self.description, DESCRIPTION_LIMIT);
        checker.line("key_column", &mut self.key_column, COLUMN_NAME_LIMIT);
        // With a lower class, the source could not change the people whom it creates.
        let (least, most) = (Class::REGISTERED_USER, Class::HIGHEST);
        checker.report_if(
            !(least..=most).contains(&self.class),
            "class",
            Problem::OutOfRange { least: least.0, most: most.0 },
        );
        let limit = COLUMN_COUNT_LIMIT;
        checker.report_if(self.mapping.len() > limit, "mapping", Problem::TooMany { limit });
        for mapping in &mut self.mapping {
            checker.required_line("mapping", &mut mapping.column, COLUMN_NAME_LIMIT);
        }
    }
}
