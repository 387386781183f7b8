//! Applies PATCH requests, including the non-standard forms that Entra ID and Okta send.

use std::collections::HashSet;

use scim_v2::filter::{AttrPath, PatchPath};
use serde_json::{Value, json};

use super::document::{field, is_missing, read_document, read_item, read_value};
use super::filter::Condition;
use super::schema::{Attribute, Path, ResourceType};
use super::{Document, Error, ScimResult};

const OPERATION_LIMIT: usize = 10_000;
/// Standard attributes that we do not store. Clients send them without checking our schema, so they are ignored.
const IGNORED_ATTRIBUTES: [&str; 6] = ["password", "roles", "entitlements", "ims", "photos", "x509certificates"];

#[derive(Clone, Copy, PartialEq)]
enum Op {
    Add,
    Replace,
    Remove,
}

struct Operation<'a> {
    op: Op,
    value: &'a Value,
    /// Selects the items of the list that the path leads through.
    condition: Option<Condition>,
}

/// Returns the document with all operations applied, or an error if any of them fails.
pub fn patched(resource_type: ResourceType, resource: &Value, request: &Value) -> ScimResult<Document> {
    let operations = field(request, "Operations")
        .and_then(Value::as_array)
        .filter(|operations| (1..=OPERATION_LIMIT).contains(&operations.len()));
    let operations = operations.ok_or_else(|| {
        Error::bad("invalidSyntax", format!("`Operations` must be a list of 1 to {OPERATION_LIMIT}."))
    })?;
    let mut document = read_document(resource_type, resource)?;
    for operation in &joined(operations) {
        let op = match field(operation, "op").and_then(Value::as_str).map(str::to_lowercase).as_deref() {
            Some("add") => Op::Add,
            Some("replace") => Op::Replace,
            Some("remove") => Op::Remove,
            _ => return Err(Error::bad("invalidSyntax", "`op` must be add, replace or remove.")),
        };
        let (path, value) = (
            field(operation, "path").and_then(Value::as_str).filter(|path| !path.is_empty()),
            field(operation, "value"),
        );
        match (op, path, value) {
            (Op::Remove, None, _) => return Err(Error::bad("noTarget", "A removal needs a `path`.")),
            (Op::Remove, Some(path), _) | (_, Some(path), Some(_)) => {
                apply(resource_type, &mut document, op, path, value.unwrap_or(&Value::Null), true)?
            }
            (_, None, Some(Value::Object(fields))) => fields
                .iter()
                .try_for_each(|(path, value)| apply(resource_type, &mut document, op, path, value, false))?,
            _ => {
                return Err(Error::bad(
                    "invalidValue",
                    "The operation needs a `value`, which without a `path` is an object.",
                ));
            }
        }
    }
    if let Some(attribute) = resource_type.attributes().find(|attribute| is_missing(attribute, &document)) {
        return Err(Error::bad("mutability", format!("`{}` is required.", attribute.name)));
    }
    // This drops whatever has become empty.
    read_document(resource_type, &document.into())
}

/// The verb and the members of an operation that adds or removes members by their IDs.
fn members_of(operation: &Value) -> Option<(String, Vec<Value>)> {
    let op = field(operation, "op")?.as_str()?.to_lowercase();
    let members = match (field(operation, "path")?.as_str()?, field(operation, "value")) {
        ("members", Some(Value::Array(members))) if op == "add" || op == "remove" => members.clone(),
        (path, _) if op == "remove" => {
            let id = path.strip_prefix("members[value eq \"")?.strip_suffix("\"]")?;
            vec![json!({"value": Some(id).filter(|id| !id.contains(['"', '\\']))?})]
        }
        _ => return None,
    };
    Some((op, members))
}

/// The IDs that a patch adds to a group or removes from it, if it does nothing else. No other member can be affected then.
pub fn patched_members(request: &Value) -> Option<Vec<String>> {
    let mut ids = Vec::new();
    for operation in field(request, "Operations")?.as_array()? {
        for member in members_of(operation).filter(|(_, members)| !members.is_empty())?.1 {
            ids.push(field(&member, "value")?.as_str()?.to_owned());
        }
    }
    Some(ids)
}

/// Joins neighbouring operations that add or remove members into one. Some clients send one for each member, and each
/// would read the whole list.
fn joined(operations: &[Value]) -> Vec<Value> {
    let mut result = Vec::new();
    let kind = |operation: &Value| members_of(operation).map(|(op, _)| op);
    for run in operations.chunk_by(|one, next| kind(one).is_some() && kind(one) == kind(next)) {
        match run {
            [first, _, ..] => {
                let members: Vec<Value> = run.iter().filter_map(members_of).flat_map(|(_, members)| members).collect();
                result.push(json!({"op": kind(first), "path": "members", "value": members}));
            }
            _ => result.extend_from_slice(run),
        }
    }
    result
}

/// Applies one operation. `is_explicit` is false if the path is a key of the operation's `value` instead of its `path`.
/// An unknown or read-only attribute is then ignored, as in a PUT.
fn apply(
    resource_type: ResourceType,
    document: &mut Document,
    op: Op,
    text: &str,
    value: &Value,
    is_explicit: bool,
) -> ScimResult<()> {
    let (name, filter) = match text.parse() {
        Ok(PatchPath::Attr(name)) => (name, None),
        Ok(PatchPath::Value(path)) => (AttrPath { sub_attr: path.sub_attr, ..path.attr }, Some(path.filter)),
        Err(_) if !is_explicit => return Ok(()),
        Err(error) => return Err(Error::bad("invalidPath", format!("The path cannot be read: {error}"))),
    };
    let path: Path = match resource_type.resolve(&name) {
        Some(path) if path.iter().all(|attribute| !attribute.is_read_only) => path,
        _ if !is_explicit || is_ignored(&name) => return Ok(()),
        Some(_) => return Err(Error::bad("mutability", format!("`{name}` is read-only."))),
        None => return Err(Error::bad("invalidPath", format!("There is no attribute `{name}`."))),
    };
    let list = || {
        path.iter()
            .find(|attribute| attribute.is_multi_valued)
            .ok_or_else(|| Error::bad("invalidPath", format!("`{name}` is no list.")))
    };
    let condition = filter.map(|filter| Condition::inside(list()?, &filter)).transpose()?;
    Operation { op, value, condition }.apply(document, &path)
}

/// Whether to ignore an operation on this path. Refusing a client's own extension would also block a deactivation in
/// the same request.
fn is_ignored(path: &AttrPath) -> bool {
    let name = path.name.to_lowercase();
    let is_foreign =
        |schema: &str| ResourceType::User.attribute(schema).is_none() && schema.to_lowercase().contains(":extension:");
    IGNORED_ATTRIBUTES.contains(&name.as_str())
        || (name == "manager" && path.sub_attr.as_ref().is_some_and(|part| part.eq_ignore_ascii_case("displayName")))
        || path.uri.as_deref().is_some_and(is_foreign)
}

impl Operation<'_> {
    fn apply(&self, document: &mut Document, path: &[&Attribute]) -> ScimResult<()> {
        let Some((attribute, rest)) = path.split_first() else { return Ok(()) };
        let stored = document.remove(attribute.name);
        let changed = match stored {
            Some(Value::Array(items)) => Some(self.on_list(attribute, items, rest)?.into()),
            _ if attribute.is_multi_valued => Some(self.on_list(attribute, Vec::new(), rest)?.into()),
            _ => self.on_item(attribute, stored, rest)?,
        };
        document.extend(changed.map(|value| (attribute.name.to_owned(), value)));
        Ok(())
    }

    fn on_item(&self, attribute: &Attribute, stored: Option<Value>, rest: &[&Attribute]) -> ScimResult<Option<Value>> {
        let mut parts = if let Some(Value::Object(parts)) = stored { parts } else { Document::new() };
        match self.value {
            _ if !rest.is_empty() => self.apply(&mut parts, rest)?,
            _ if self.op == Op::Remove => return Ok(None),
            // Sub-attributes that the value does not name stay as they are.
            Value::Object(given) if !attribute.sub_attributes().is_empty() => {
                for (part, value) in
                    given.iter().filter_map(|(name, value)| Some((attribute.sub_attribute(name)?, value)))
                {
                    Operation { op: self.op, value, condition: None }.apply(&mut parts, &[part])?;
                }
            }
            value if attribute.is_multi_valued => return read_item(attribute, value),
            value => return read_value(attribute, value),
        }
        Ok(Some(parts.into()))
    }

    fn on_list(&self, attribute: &Attribute, mut items: Vec<Value>, rest: &[&Attribute]) -> ScimResult<Vec<Value>> {
        if self.condition.is_none() && rest.is_empty() {
            return self.on_whole_list(attribute, items);
        }
        let is_picked = |item: &Value| self.condition.as_ref().is_none_or(|condition| condition.matches(item));
        if self.op != Op::Remove && !items.iter().any(is_picked) {
            // Entra sets `emails[type eq "work"].value` to add a first address.
            let kind = self
                .condition
                .as_ref()
                .map_or(Some(json!({})), |condition| Some(json!({"type": condition.required_value("type")?})));
            items.push(
                kind.filter(|item| is_picked(item) && (self.op == Op::Add || !rest.is_empty()))
                    .ok_or_else(|| Error::bad("noTarget", "The path’s filter matches nothing."))?,
            );
        }
        let (mut changed, mut touched) = (Vec::new(), Vec::new());
        for item in items {
            let was_picked = is_picked(&item);
            let item = if was_picked { self.on_item(attribute, Some(item), rest)? } else { Some(item) };
            touched.extend(item.clone().filter(|_| was_picked));
            changed.extend(item);
        }
        Ok(with_one_primary(changed, &touched))
    }

    fn on_whole_list(&self, attribute: &Attribute, mut items: Vec<Value>) -> ScimResult<Vec<Value>> {
        let given = if let Some(Value::Array(given)) = read_value(attribute, self.value)? { given } else { Vec::new() };
        let by_value = |item: &Value| item.get("value").unwrap_or(item).to_string();
        match self.op {
            Op::Replace => Ok(given),
            Op::Remove if self.value.is_null() => Ok(Vec::new()),
            // Entra lists the items to remove in `value`. By the standard, this request would remove all of them.
            Op::Remove => {
                let removed: HashSet<String> = given.iter().map(by_value).collect();
                items.retain(|item| !removed.contains(&by_value(item)));
                Ok(items)
            }
            Op::Add => {
                let identity = |item: &Value| (by_value(item), item.get("type").map(Value::to_string));
                let added: HashSet<(String, Option<String>)> = given.iter().map(identity).collect();
                items.retain(|item| !added.contains(&identity(item)));
                items.extend(given.iter().cloned());
                Ok(with_one_primary(items, &given))
            }
        }
    }
}

/// If one of the changed items is primary, clears `primary` on all others.
fn with_one_primary(mut items: Vec<Value>, touched: &[Value]) -> Vec<Value> {
    if let Some(primary) = touched.iter().rfind(|item| item.get("primary") == Some(&json!(true))) {
        for flag in items.iter_mut().filter(|item| *item != primary).filter_map(|item| item.get_mut("primary")) {
            *flag = false.into();
        }
    }
    items
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scim::schema::ENTERPRISE;

    fn ada() -> Value {
        json!({
            "userName": "ada",
            "name": {"givenName": "Ada", "familyName": "Test"},
            "emails": [{"value": "ada@example.org", "type": "work", "primary": true}],
        })
    }

    fn patch(resource_type: ResourceType, resource: &Value, operations: Value) -> ScimResult<Value> {
        patched(resource_type, resource, &json!({"Operations": operations})).map(Value::from)
    }

    #[test]
    fn the_keys_of_a_value_can_be_paths() {
        let changes = json!({
            "name.familyName": "Quill",
            format!("{ENTERPRISE}:department"): "Legal",
            "phoneNumbers[type eq \"mobile\"].value": "+49 171 1234567",
        });
        let mut expected = ada();
        expected["name"]["familyName"] = json!("Quill");
        expected[ENTERPRISE] = json!({"department": "Legal"});
        expected["phoneNumbers"] = json!([{"type": "mobile", "value": "+49 171 1234567"}]);
        assert_eq!(patch(ResourceType::User, &ada(), json!([{"op": "Replace", "value": changes}])), Ok(expected));
    }

    #[test]
    fn a_clients_own_extension_does_not_block_a_deactivation() {
        let operations = json!([
            {"op": "Replace", "path": "active", "value": "False"},
            {"op": "Add", "path": "urn:ietf:params:scim:schemas:extension:Custom:2.0:User:tag", "value": "x"},
        ]);
        let mut expected = ada();
        expected["active"] = json!(false);
        assert_eq!(patch(ResourceType::User, &ada(), operations), Ok(expected));
    }

    #[test]
    fn each_way_of_removing_a_member_removes_only_that_one() {
        let members = |ids: &[&str]| ids.iter().map(|id| json!({"value": id})).collect::<Value>();
        let mut group = json!({"displayName": "Sales & Co", "members": members(&["a"])});
        for (operation, expected) in [
            (json!({"op": "Add", "path": "members", "value": members(&["a", "b", "c"])}), &["a", "b", "c"][..]),
            (json!({"op": "remove", "path": "members[value eq \"a\"]"}), &["b", "c"]),
            (json!({"op": "Remove", "path": "members", "value": [{"$ref": null, "value": "b"}]}), &["c"]),
            (json!({"op": "Remove", "path": "members", "value": []}), &["c"]),
            (json!({"op": "replace", "value": {"id": "7", "displayName": "Sales"}}), &["c"]),
        ] {
            group = patch(ResourceType::Group, &group, json!([operation])).unwrap();
            assert_eq!(group["members"], members(expected), "{operation}");
        }
    }

    #[test]
    fn one_invalid_operation_fails_the_whole_patch() {
        let title = json!({"op": "add", "path": "title", "value": "Chef"});
        for (operation, scim_type) in [
            (json!({"op": "remove", "path": "userName"}), "mutability"),
            (json!({"op": "replace", "path": "id", "value": "1"}), "mutability"),
            (json!({"op": "add", "path": "colour", "value": "red"}), "invalidPath"),
            (
                json!({"op": "replace", "path": "emails[value eq \"none\"]", "value": {"value": "a@example.org"}}),
                "noTarget",
            ),
            (json!({"op": "replace", "path": "active", "value": "perhaps"}), "invalidValue"),
            (json!({"op": "move"}), "invalidSyntax"),
        ] {
            let error = patch(ResourceType::User, &ada(), json!([title, operation])).unwrap_err();
            assert_eq!((error.status, error.scim_type), (400, Some(scim_type)), "{operation}");
        }
    }
}
