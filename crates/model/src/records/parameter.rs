//! Role parameters: their definitions, and whether values fit them.

use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use super::Kind;
use crate::check::{Checker, DESCRIPTION_LIMIT, is_usable_year};
use crate::{Check, Problem};

pub const STRING_LIMIT: usize = 255;
pub const LONG_STRING_LIMIT: usize = 4000;
pub const VALUE_COUNT_LIMIT: usize = 100;

/// Values by parameter name, as text in the canonical form of their type.
pub type Parameters = BTreeMap<String, Vec<String>>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ValueType {
    Boolean,
    Integer,
    Float,
    #[default]
    String,
    LongString,
    Date,
    Entity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum EntityType {
    Unit,
    Person,
    Application,
    Role,
    Tenant,
    Catalogue,
    Client,
}

impl EntityType {
    pub const ALL: [Self; 7] =
        [Self::Unit, Self::Person, Self::Application, Self::Role, Self::Tenant, Self::Catalogue, Self::Client];

    pub fn kind(self) -> Kind {
        match self {
            Self::Unit => Kind::Unit,
            Self::Person => Kind::Person,
            Self::Application => Kind::Application,
            Self::Role => Kind::Role,
            Self::Tenant => Kind::Tenant,
            Self::Catalogue => Kind::Catalogue,
            Self::Client => Kind::Client,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ParameterDefinition {
    pub name: String,
    pub description: String,
    pub value_type: ValueType,
    pub entity_type: Option<EntityType>,
    /// A regular expression that each whole value must match.
    pub format_pattern: String,
    pub mandatory: bool,
    pub multiple: bool,
}

impl ParameterDefinition {
    pub(super) fn check_at(&mut self, prefix: &str, checker: &mut Checker<'_>) {
        let field = |name: &str| format!("{prefix}{name}");
        checker.technical_name(&field("name"), &mut self.name, "- _");
        checker.line(&field("description"), &mut self.description, DESCRIPTION_LIMIT);
        checker.line(&field("format_pattern"), &mut self.format_pattern, STRING_LIMIT);
        if self.value_type == ValueType::Entity {
            checker.report_if(self.entity_type.is_none(), &field("entity_type"), Problem::Required);
        } else {
            self.entity_type = None;
        }
    }
}

impl Check for ParameterDefinition {
    fn check(&mut self, checker: &mut Checker<'_>) {
        self.check_at("", checker);
    }
}

impl ValueType {
    /// Brings a value into its canonical form, or reports why it has none.
    pub fn check(self, field: &str, value: &mut String, checker: &mut Checker<'_>) {
        if self == Self::LongString {
            return checker.paragraph(field, value, LONG_STRING_LIMIT);
        }
        checker.line(field, value, STRING_LIMIT);
        let canonical = match self {
            Self::String | Self::LongString | Self::Entity => return,
            Self::Boolean => {
                value.to_lowercase().parse::<bool>().map(|flag| flag.to_string()).ok().ok_or(Problem::NotABoolean)
            }
            Self::Integer => value.parse::<i64>().map(|number| number.to_string()).ok().ok_or(Problem::NotAnInteger),
            Self::Float => {
                let number = value.parse::<f64>().ok().filter(|number| number.is_finite());
                number.map(|number| number.to_string()).ok_or(Problem::NotANumber)
            }
            Self::Date => {
                let date = value.parse::<NaiveDate>().ok().filter(|date| is_usable_year(date.year()));
                date.map(|date| date.to_string()).ok_or(Problem::NotADate)
            }
        };
        match canonical {
            Ok(canonical) => *value = canonical,
            Err(problem) => checker.report(field, problem),
        }
    }
}

pub fn parameter_field(name: &str) -> String {
    format!("parameters.{name}")
}

/// Checks names, counts and types. Patterns and entities are left to the server, which keeps the
/// regular-expression engine out of the browser.
pub fn check_parameters(definitions: &[ParameterDefinition], parameters: &mut Parameters, checker: &mut Checker<'_>) {
    for values in parameters.values_mut() {
        values.retain(|value| !value.trim().is_empty());
    }
    parameters.retain(|_, values| !values.is_empty());
    for (name, values) in parameters.iter_mut() {
        let field = parameter_field(name);
        let Some(definition) = definitions.iter().find(|definition| definition.name == *name) else {
            checker.report(&field, Problem::UnknownParameter);
            continue;
        };
        for value in values.iter_mut() {
            definition.value_type.check(&field, value, checker);
        }
        values.sort();
        values.dedup();
        let limit = if definition.multiple { VALUE_COUNT_LIMIT } else { 1 };
        checker.report_if(values.len() > limit, &field, Problem::TooMany { limit });
    }
    for definition in definitions {
        let missing = definition.mandatory && !parameters.contains_key(&definition.name);
        checker.report_if(missing, &parameter_field(&definition.name), Problem::Required);
    }
}
