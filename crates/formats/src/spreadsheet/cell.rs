//! A value as the cell that an export writes, and an import reads back.

use serde_json::Value;

/// A spreadsheet shows a cell that starts with an apostrophe as text, and so never runs it.
pub fn cell(value: &Value) -> String {
    let text = match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.iter().all(Value::is_string) => {
            items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ")
        }
        Value::Object(fields) if fields.is_empty() => String::new(),
        other => other.to_string(),
    };
    // A text's own apostrophe gets one too, so that a reader can always take the first one off.
    if text.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) { format!("'{text}") } else { text }
}
