//! The settings that shape the directory: its levels, its extension fields and its time zone.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Class, Level, UnitId, ValueType};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Configuration {
    pub corporation: LevelSettings,
    pub company: LevelSettings,
    pub unit: LevelSettings,
    pub extensions: Vec<ExtensionField>,
    /// From this class upward, a person can do nothing until they have a second factor.
    pub second_factor_class: Option<Class>,
    /// The IANA name of the zone in which first and last days are counted.
    #[serde(default = "default_time_zone")]
    pub time_zone: String,
    /// For so many days after someone stopped being active, they are erased only at their own request.
    #[serde(default)]
    pub retention_days: Option<u32>,
}

fn default_time_zone() -> String {
    "UTC".to_owned()
}

impl Default for Configuration {
    fn default() -> Self {
        let level = |pattern: &str| LevelSettings { name: None, id_pattern: IdPattern(pattern.to_owned()) };
        Self {
            corporation: level("###"),
            company: level("###"),
            unit: level("{company}######"),
            extensions: Vec::new(),
            second_factor_class: None,
            time_zone: default_time_zone(),
            retention_days: None,
        }
    }
}

impl Configuration {
    pub fn level(&self, level: Level) -> &LevelSettings {
        match level {
            Level::Corporation => &self.corporation,
            Level::Company => &self.company,
            Level::Unit => &self.unit,
        }
    }

    pub fn level_name(&self, level: Level, language: crate::Language) -> String {
        self.level(level).name.clone().unwrap_or_else(|| match level {
            Level::Corporation => crate::translate!(language, "Corporation", "Konzern"),
            Level::Company => crate::translate!(language, "Company", "Unternehmen"),
            Level::Unit => crate::translate!(language, "Organizational unit", "Organisationseinheit"),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct LevelSettings {
    /// Replaces the translated default.
    pub name: Option<String>,
    pub id_pattern: IdPattern,
}

/// The form of an ID: `#` is a digit, `{corporation}` and `{company}` are those ancestors' IDs,
/// and letters, digits, `-` and `_` stand for themselves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct IdPattern(String);

const ANCESTOR_PLACEHOLDERS: [(Level, &str); 2] =
    [(Level::Corporation, "{corporation}"), (Level::Company, "{company}")];

impl IdPattern {
    pub fn parse(text: &str, level: Level) -> Result<Self, String> {
        let above = ANCESTOR_PLACEHOLDERS.iter().filter(|(ancestor, _)| *ancestor < level);
        let own = above.fold(text.to_owned(), |rest, (_, placeholder)| rest.replace(placeholder, ""));
        let allowed = |letter: char| letter.is_ascii_alphanumeric() || "#-_".contains(letter);
        if !own.chars().all(allowed) || !(1..=9).contains(&own.matches('#').count()) {
            return Err(format!(
                "the ID pattern `{text}` needs 1 to 9 `#`, and otherwise only letters, digits, `-`, `_` and the placeholders of higher levels"
            ));
        }
        Ok(Self(text.to_owned()))
    }

    /// The pattern with the IDs of these ancestors filled in.
    pub fn below<'a>(&self, ancestors: impl Iterator<Item = (Level, &'a UnitId)>) -> Self {
        Self(ancestors.fold(self.0.clone(), |pattern, (level, id)| {
            match ANCESTOR_PLACEHOLDERS.iter().find(|(ancestor, _)| *ancestor == level) {
                Some((_, placeholder)) => pattern.replace(placeholder, id.as_str()),
                None => pattern,
            }
        }))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn matches(&self, id: &UnitId) -> bool {
        let fits = |(wanted, found): (char, char)| if wanted == '#' { found.is_ascii_digit() } else { wanted == found };
        self.0.len() == id.as_str().len() && self.0.chars().zip(id.as_str().chars()).all(fits)
    }

    /// Every ID of this form in ascending order, without the one that is all zeros.
    pub fn candidates(&self) -> impl Iterator<Item = UnitId> + '_ {
        (1..).map_while(|number| self.candidate(number))
    }

    pub fn candidate(&self, number: u32) -> Option<UnitId> {
        let width = self.0.matches('#').count();
        let digits = Some(format!("{number:0width$}")).filter(|digits| digits.len() == width)?;
        let mut digits = digits.chars();
        let fill = |letter: char| if letter == '#' { digits.next().unwrap_or('0') } else { letter };
        Some(UnitId::from(self.0.chars().map(fill).collect::<String>().as_str()))
    }
}

/// An extension that the user form shows as a field of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct ExtensionField {
    pub name: String,
    pub label: String,
    pub value_type: ValueType,
    pub required: bool,
}

impl FromStr for ExtensionField {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong =
            |cause: &str| format!("the extension `{text}` {cause}; write NAME:LABEL:TYPE or NAME:LABEL:TYPE:required");
        let (name, label, value_type, required) = match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
            [name, label, value_type] => (name, label, value_type, false),
            [name, label, value_type, "required"] => (name, label, value_type, true),
            _ => return Err(wrong("has the wrong form")),
        };
        let value_type = match serde_json::from_value(value_type.into()) {
            Ok(ValueType::Entity) | Err(_) => {
                return Err(wrong("needs the type string, long_string, integer, float, boolean or date"));
            }
            Ok(value_type) => value_type,
        };
        if !super::is_extension_name(name) || label.is_empty() {
            return Err(wrong("needs a label, and a name of letters, digits, `-` and `_`"));
        }
        Ok(Self { name: name.to_owned(), label: label.to_owned(), value_type, required })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_id_starts_with_its_company() {
        let company = UnitId::from("026");
        let pattern = Configuration::default().unit.id_pattern.below([(Level::Company, &company)].into_iter());
        assert!(pattern.matches(&"026010001".into()));
        assert!(!pattern.matches(&"266010001".into()));
        assert!(!pattern.matches(&"02601000".into()));
        assert_eq!(pattern.candidates().next(), Some("026000001".into()));
    }

    #[test]
    fn a_pattern_names_only_higher_levels() {
        assert!(IdPattern::parse("{corporation}-##", Level::Company).is_ok());
        assert!(IdPattern::parse("{company}##", Level::Company).is_err());
        assert!(IdPattern::parse("ABC", Level::Unit).is_err());
    }

    #[test]
    fn reads_an_extension_declaration() {
        let field: ExtensionField = "cost_centre:Cost centre:integer:required".parse().unwrap();
        assert_eq!((field.label.as_str(), field.value_type, field.required), ("Cost centre", ValueType::Integer, true));
        assert!("badge:Badge:entity".parse::<ExtensionField>().is_err());
    }
}
