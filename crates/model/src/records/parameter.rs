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
/// A number with an exponent is read as an `f64`, which keeps this many digits.
const EXACT_DIGITS: usize = 15;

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

    /// Brings a value into its canonical form. It stays as typed if only that form fits the pattern, such as `12.50`.
    fn tidy(
        &self,
        value: &mut String,
        outer: &Checker<'_>,
        fits_pattern: impl Fn(&str) -> bool,
    ) -> Result<(), Problem> {
        let (typed, mut checker) = (value.trim().to_owned(), Checker::new(outer.configuration, outer.now));
        self.value_type.check("", value, &mut checker);
        checker.finish().map_err(crate::Refusal::first_cause)?;
        let is_number = matches!(self.value_type, ValueType::Integer | ValueType::Float);
        if fits_pattern(value) {
            Ok(())
        } else if is_number && fits_pattern(&typed) {
            *value = typed;
            Ok(())
        } else {
            Err(Problem::PatternMismatch { pattern: self.format_pattern.clone() })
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
            Self::Float => tidy_decimal(value).ok_or(Problem::NotANumber),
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

/// A number without a plus sign and without needless zeros. No digit is lost.
fn tidy_decimal(text: &str) -> Option<String> {
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite())?;
    if let Some((mantissa, _)) = text.split_once(['e', 'E']) {
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count();
        return (digits <= EXACT_DIGITS).then(|| number.to_string());
    }
    let unsigned = text.trim_start_matches(['+', '-']);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let sign = if text.starts_with('-') { "-" } else { "" };
    Some(
        [sign, if whole.is_empty() { "0" } else { whole }, if fraction.is_empty() { "" } else { "." }, fraction]
            .concat(),
    )
}

pub fn parameter_field(name: &str) -> String {
    format!("parameters.{name}")
}

/// The field of one among several values of a parameter, counted from 0 in the order in which they were sent.
pub fn value_field(name: &str, position: usize) -> String {
    format!("parameters.{name}.{position}")
}

/// Checks names, counts and types, and tidies the values. Entities are left to the server.
///
/// `fits_pattern` is asked with a definition's position and a value. It is passed in so that the browser needs no
/// regular-expression engine.
pub fn check_parameters(
    definitions: &[ParameterDefinition],
    parameters: &mut Parameters,
    checker: &mut Checker<'_>,
    fits_pattern: &dyn Fn(usize, &str) -> bool,
) {
    parameters.retain(|_, values| values.iter().any(|value| !value.trim().is_empty()));
    for (name, values) in parameters.iter_mut() {
        let field = parameter_field(name);
        let Some((number, definition)) =
            definitions.iter().enumerate().find(|(_, definition)| definition.name == *name)
        else {
            checker.report(&field, Problem::UnknownParameter);
            continue;
        };
        let limit = if definition.multiple { VALUE_COUNT_LIMIT } else { 1 };
        let has_several = values.len() > 1;
        let filled = values.iter_mut().enumerate().filter(|(_, value)| !value.trim().is_empty());
        for (position, value) in filled.take(VALUE_COUNT_LIMIT + 1) {
            if let Err(problem) = definition.tidy(value, checker, |value| fits_pattern(number, value)) {
                checker.report(&field, problem.clone());
                checker.report_if(has_several, &value_field(name, position), problem);
            }
        }
        values.retain(|value| !value.trim().is_empty());
        checker.report_if(values.len() > VALUE_COUNT_LIMIT, &field, Problem::TooMany { limit });
        values.sort();
        values.dedup();
        checker.report_if(values.len() > limit, &field, Problem::TooMany { limit });
    }
    for definition in definitions {
        let missing = definition.mandatory && !parameters.contains_key(&definition.name);
        checker.report_if(missing, &parameter_field(&definition.name), Problem::Required);
    }
}
