//! Bringing together two edits of one object. Fields are named by dotted paths, and a list is one field.

use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub struct Merged {
    /// Both edits, with mine wherever they conflict.
    pub value: Value,
    /// The fields that both changed, and to different values.
    pub conflicts: Vec<String>,
}

pub fn merge(base: &Value, mine: &Value, theirs: &Value) -> Merged {
    let mut conflicts = Vec::new();
    let value = merge_field("", [Some(base), Some(mine), Some(theirs)], &mut conflicts).unwrap_or_default();
    Merged { value, conflicts }
}

/// `theirs`, with each field in which `mine` differs from `base` as it is in `mine`.
pub fn rebase(base: &Value, mine: &Value, theirs: &Value) -> Value {
    merge(base, mine, theirs).value
}

/// A form leaves an empty text where the server leaves nothing.
pub fn is_same(first: Option<&Value>, second: Option<&Value>) -> bool {
    let is_blank = |value: Option<&Value>| value.is_none_or(|value| value.is_null() || value == "");
    first == second || (is_blank(first) && is_blank(second))
}

fn merge_field(path: &str, versions: [Option<&Value>; 3], conflicts: &mut Vec<String>) -> Option<Value> {
    match versions {
        [Some(Value::Object(base)), Some(Value::Object(mine)), Some(Value::Object(theirs))] => {
            let names = mine.keys().chain(theirs.keys().filter(|name| !mine.contains_key(*name)));
            let field = |name: &String| {
                let path = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
                Some((
                    name.clone(),
                    merge_field(&path, [base, mine, theirs].map(|fields| fields.get(name)), conflicts)?,
                ))
            };
            Some(names.filter_map(field).collect())
        }
        [base, mine, theirs] if is_same(mine, base) || is_same(mine, theirs) => theirs.cloned(),
        [base, mine, theirs] => {
            if !is_same(theirs, base) {
                conflicts.push(path.to_owned());
            }
            mine.cloned()
        }
    }
}

#[cfg(test)]
mod tests;
