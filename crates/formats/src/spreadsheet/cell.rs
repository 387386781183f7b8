//! Converts a value to the text of a cell, which an export writes and an import reads back.

use std::borrow::Cow;

use serde_json::Value;

pub fn plain_text(value: &Value) -> Cow<'_, str> {
    Cow::Owned(match value {
        Value::Null => String::new(),
        Value::String(text) => return Cow::Borrowed(text),
        Value::Array(items) if items.iter().all(Value::is_string) => {
            items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ")
        }
        Value::Object(fields) if fields.is_empty() => String::new(),
        other => other.to_string(),
    })
}

/// Puts an apostrophe before text that could be a formula, so that a spreadsheet shows it and does not run it.
pub fn cell(value: &Value) -> String {
    let text = plain_text(value).into_owned();
    // A leading apostrophe is escaped too, so that a reader can always remove the first one.
    if text.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) { format!("'{text}") } else { text }
}

/// Also puts an apostrophe before text that starts with a digit, unless it is a number that a spreadsheet leaves alone.
pub fn text_cell(value: &Value) -> String {
    let text = cell(value);
    let is_plain_number = text.parse::<u32>().is_ok_and(|number| number.to_string() == text);
    let is_at_risk = text.starts_with(|first: char| first.is_ascii_digit()) && !is_plain_number && !text.contains('@');
    if is_at_risk { format!("'{text}") } else { text }
}
