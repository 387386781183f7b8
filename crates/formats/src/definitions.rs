//! The file of definitions, in TOML.

use model::definitions::{Definition, Definitions, SECTIONS};
use model::{Problem, Result};
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::import::messages;

const SIZE_LIMIT_MEGABYTES: usize = 16;
/// These fields say which object is meant, and so come first.
const LEADING_FIELDS: [&str; 4] = ["id", "application", "technical_name", "name"];

struct InOrder<'a>(&'a Definition);

impl Serialize for InOrder<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields: Vec<(&String, &Value)> = self.0.iter().collect();
        fields
            .sort_by_key(|(name, _)| (LEADING_FIELDS.iter().position(|own| own == name).unwrap_or(usize::MAX), *name));
        serializer.collect_map(fields)
    }
}

pub fn write(definitions: &Definitions) -> Result<String> {
    let mut text = "# Definitions for `rolebook apply`. A field that is left out has its default.\n".to_owned();
    for (kind, heading) in SECTIONS {
        for definition in definitions.get(&kind).into_iter().flatten() {
            let section = std::collections::BTreeMap::from([(heading, [InOrder(definition)])]);
            text += "\n";
            text += &toml::to_string_pretty(&section).map_err(|cause| Problem::Failed { cause: cause.to_string() })?;
        }
    }
    Ok(text)
}

pub fn read(text: &str) -> Result<Definitions> {
    if text.len() > SIZE_LIMIT_MEGABYTES << 20 {
        return Err(messages::file_too_large(SIZE_LIMIT_MEGABYTES as u64).into());
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n");
    let line = |cause: &toml::de::Error| {
        cause.span().map_or(0, |span| text.bytes().take(span.start).filter(|byte| *byte == b'\n').count()) + 1
    };
    let table: toml::Table = text.parse().map_err(|cause| messages::not_toml(line(&cause), cause.message()))?;
    let mut definitions = Definitions::new();
    for (heading, content) in table {
        let unknown = || messages::unknown_section(&heading, &SECTIONS.map(|(_, own)| format!("[[{own}]]")).join(", "));
        let (kind, _) = SECTIONS.iter().find(|(_, own)| *own == heading).ok_or_else(unknown)?;
        definitions.insert(*kind, serde_json::from_value(as_json(content)).map_err(|_| unknown())?);
    }
    // With `--delete`, an empty file would remove everything.
    if definitions.values().all(Vec::is_empty) {
        return Err(messages::no_definitions().into());
    }
    Ok(definitions)
}

fn as_json(value: toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) => number.into(),
        toml::Value::Boolean(truth) => truth.into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => items.into_iter().map(as_json).collect(),
        toml::Value::Table(fields) => fields.into_iter().map(|(name, value)| (name, as_json(value))).collect(),
    }
}

#[cfg(test)]
mod tests {
    use model::records::Kind;
    use serde_json::json;

    use super::*;

    #[test]
    fn any_text_comes_back_as_it_was_and_windows_changes_nothing() {
        let role =
            json!({"name": "A \"b\" 'c'\n[[role]] \\ ü", "class": 20, "policy": {"stages": [{"deciders": "manager"}]}});
        let definitions = Definitions::from([(Kind::Role, serde_json::from_value(json!([role, role])).unwrap())]);
        let text = write(&definitions).unwrap();
        assert_eq!(read(&text).unwrap(), definitions);
        assert_eq!(read(&format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap(), definitions);
    }

    #[test]
    fn a_wrong_file_is_refused_with_its_cause() {
        for (text, cause) in [
            ("\n\nname = ", "Line 3"),
            ("[[roles]]", "“roles”"),
            ("[role]", "[[role]]"),
            ("# Nothing", "no definitions"),
        ] {
            assert!(read(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
