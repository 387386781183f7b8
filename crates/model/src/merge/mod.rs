//! A three-way merge of two edits of one object. Fields are named by dotted paths, and a list is one field.

use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub struct Merged {
    /// Both edits combined. Where they conflict, `mine` wins.
    pub value: Value,
    /// The fields that both changed, and to different values.
    pub conflicts: Vec<String>,
}

pub fn merge(base: &Value, mine: &Value, theirs: &Value) -> Merged {
    let mut conflicts = Vec::new();
    let value = merge_field("", [Some(base), Some(mine), Some(theirs)], &mut conflicts).unwrap_or_default();
    Merged { value, conflicts }
}

/// Applies the changes from `base` to `mine` on top of `theirs`.
pub fn rebase(base: &Value, mine: &Value, theirs: &Value) -> Value {
    merge(base, mine, theirs).value
}

/// Treats absent, null and empty text as equal, since a form sends an empty text where the server has no value.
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
            Some(Value::Object(crate::gathered(names.filter_map(field))))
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
