//! Removing an extension's value from the document that a SCIM client reads back.

use serde_json::{Value, json};

use super::schema::ENTERPRISE;
use super::{Document, user};

/// The stored document of a user without the attribute that sets this extension. `None` if it has no such attribute.
pub fn without_extension(stored: &str, name: &str) -> Option<String> {
    let before: Document = serde_json::from_str(stored).ok()?;
    let sets_it =
        |part: Value| user::details(&part, |_| false).extensions.iter().any(|(own, _)| own.eq_ignore_ascii_case(name));
    let mut after = before.clone();
    after.retain(|attribute, value| match value {
        Value::Object(parts) if attribute == ENTERPRISE => {
            parts.retain(|part, value| !sets_it(json!({ENTERPRISE: {part: value}})));
            !parts.is_empty()
        }
        _ => !sets_it(json!({attribute: value})),
    });
    (after != before).then(|| Value::from(after).to_string())
}
