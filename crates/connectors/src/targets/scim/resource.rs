//! Reading and writing the mapped attributes of a SCIM resource. Names in SCIM compare without regard to case.

use model::records::ScimPath;
use serde_json::{Map, Value, json};

pub(super) fn field<'a>(object: &'a Value, name: &str) -> &'a Value {
    let mut fields = object.as_object().into_iter().flatten();
    fields.find(|(own, _)| own.eq_ignore_ascii_case(name)).map_or(&Value::Null, |(_, value)| value)
}

fn field_mut<'a>(object: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    if !object.is_object() {
        *object = Map::new().into();
    }
    let fields = object.as_object_mut()?;
    let own = fields.keys().find(|own| own.eq_ignore_ascii_case(name)).map_or(name, String::as_str).to_owned();
    Some(fields.entry(own).or_insert(Value::Null))
}

/// A number or a flag too, since some services have such IDs.
pub(super) fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(_) | Value::Bool(_) => value.to_string(),
        _ => String::new(),
    }
}

/// An item without a type counts too, since some services drop the type.
fn position(items: &[Value], item_type: &str) -> Option<usize> {
    let of_type = |wanted: &str| items.iter().position(|item| text(field(item, "type")).eq_ignore_ascii_case(wanted));
    of_type(item_type).or_else(|| of_type(""))
}

fn whole<'a>(resource: &'a Value, path: ScimPath<'_>) -> &'a Value {
    field(path.schema.map_or(resource, |schema| field(resource, schema)), path.attribute)
}

pub(super) fn get(resource: &Value, path: ScimPath<'_>) -> String {
    let value = match (whole(resource, path), path.item_type) {
        (Value::Array(items), Some(item_type)) => position(items, item_type).and_then(|position| items.get(position)),
        (value, _) => Some(value),
    };
    value.map(|value| text(path.sub_attribute.map_or(value, |name| field(value, name)))).unwrap_or_default()
}

/// Sets a value, or removes it if it is empty. Returns the PATCH operation that does the same.
///
/// The operation replaces a whole list. A path with a filter fails if no item matches, and not every service reads one.
pub(super) fn set(resource: &mut Value, path: ScimPath<'_>, value: &str) -> Option<Value> {
    if let (Some(schema), Some(Value::Array(schemas))) = (path.schema, field_mut(resource, "schemas"))
        && !schemas.contains(&json!(schema))
    {
        schemas.push(json!(schema));
    }
    let owner = if let Some(schema) = path.schema { field_mut(resource, schema)? } else { resource };
    let (mut place, mut name) = (field_mut(owner, path.attribute)?, path.attribute.to_owned());
    let mut new = json!((!value.is_empty()).then_some(value));
    match (path.item_type, path.sub_attribute) {
        (Some(item_type), Some(sub_attribute)) => {
            let mut items = place.as_array().cloned().unwrap_or_default();
            let is_first = items.is_empty();
            let known = position(&items, item_type).map(|position| items.remove(position));
            let mut item = known.unwrap_or_else(|| json!({"type": item_type, "primary": is_first}));
            *field_mut(&mut item, sub_attribute)? = new;
            item = without_nulls(item);
            let is_label = |name: &String| ["type", "primary"].contains(&name.as_str());
            if !item.as_object()?.keys().all(is_label) {
                items.insert(0, item);
            }
            new = json!((!items.is_empty()).then_some(items));
        }
        (None, Some(sub_attribute)) => {
            (place, name) = (field_mut(place, sub_attribute)?, format!("{name}.{sub_attribute}"))
        }
        (_, None) => {}
    }
    place.clone_from(&new);
    let path = path.schema.map_or(name.clone(), |schema| format!("{schema}:{name}"));
    Some(if new.is_null() {
        json!({"op": "remove", "path": path})
    } else {
        json!({"op": "replace", "path": path, "value": new})
    })
}

pub(super) fn without_nulls(value: Value) -> Value {
    let Value::Object(fields) = value else { return value };
    let fields = fields.into_iter().map(|(name, value)| (name, without_nulls(value)));
    Value::Object(fields.filter(|(_, value)| !value.is_null() && *value != json!({})).collect())
}

/// The value is a JSON string, so quotes and backslashes in it stay text.
pub(super) fn equality_filter(path: ScimPath<'_>, value: &str) -> String {
    let schema = path.schema.map(|schema| format!("{schema}:")).unwrap_or_default();
    let sub_attribute = path.sub_attribute.map(|name| format!(".{name}")).unwrap_or_default();
    format!("{schema}{}{sub_attribute} eq {}", path.attribute, json!(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(text: &str) -> ScimPath<'_> {
        ScimPath::parse(text).unwrap()
    }

    #[test]
    fn a_typed_item_changes_and_goes_without_touching_the_others() {
        let (work, home) = (path("emails[type eq \"work\"].value"), json!({"type": "home", "value": "h@example.org"}));
        let mut user = json!({"Emails": [home]});
        let operation = set(&mut user, work, "w@example.org").unwrap();
        let items = json!([{"type": "work", "primary": false, "value": "w@example.org"}, home]);
        assert_eq!(operation, json!({"op": "replace", "path": "emails", "value": items}));
        assert_eq!(get(&user, work), "w@example.org");
        assert_eq!(set(&mut user, work, "").unwrap()["value"], json!([home]));
    }

    #[test]
    fn an_extension_names_its_schema_and_an_empty_value_is_removed() {
        let mut user = json!({"schemas": ["core"], "name": {"givenName": "Anna"}});
        assert_eq!(set(&mut user, path("urn:x:2.0:User:room"), "7").unwrap()["path"], "urn:x:2.0:User:room");
        assert_eq!(
            set(&mut user, path("name.givenName"), "").unwrap(),
            json!({"op": "remove", "path": "name.givenName"})
        );
        assert_eq!(
            without_nulls(user),
            json!({"schemas": ["core", "urn:x:2.0:User"], "urn:x:2.0:User": {"room": "7"}})
        );
        assert_eq!(equality_filter(path("userName"), r#"a" or "\"#), r#"userName eq "a\" or \"\\""#);
    }
}
