//! Normalizes a resource from a client to the schema's attribute names and types.

use serde_json::{Map, Value, json};

use super::schema::{Attribute, DataType, ResourceType};
use super::{Error, ScimResult};

pub type Document = Map<String, Value>;

/// Looks up an attribute. SCIM attribute names are case-insensitive.
pub fn field<'a>(object: &'a Value, name: &str) -> Option<&'a Value> {
    object.as_object()?.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// Drops unknown and read-only attributes. `password` is not in our schema, so it is dropped too.
pub fn read_document(resource_type: ResourceType, body: &Value) -> ScimResult<Document> {
    if !body.is_object() {
        return Err(Error::bad("invalidSyntax", "The body must be a JSON object."));
    }
    let document = read_parts(resource_type.attributes(), body)?;
    match resource_type.attributes().find(|attribute| is_missing(attribute, &document)) {
        Some(attribute) => Err(Error::bad("invalidValue", format!("`{}` is required.", attribute.name))),
        None => Ok(document),
    }
}

pub fn is_missing(attribute: &Attribute, document: &Document) -> bool {
    attribute.is_required
        && document.get(attribute.name).and_then(Value::as_str).is_none_or(|text| text.trim().is_empty())
}

fn read_parts<'a>(attributes: impl Iterator<Item = &'a Attribute>, object: &Value) -> ScimResult<Document> {
    let mut document = Document::new();
    for attribute in attributes.filter(|attribute| !attribute.is_read_only) {
        if let Some(value) =
            field(object, attribute.name).map(|value| read_value(attribute, value)).transpose()?.flatten()
        {
            document.insert(attribute.name.to_owned(), value);
        }
    }
    Ok(document)
}

/// `None` for null, and for an empty list or object, which all mean no value.
pub fn read_value(attribute: &Attribute, value: &Value) -> ScimResult<Option<Value>> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let mut items: Vec<Value> =
        items.iter().filter_map(|item| read_item(attribute, item).transpose()).collect::<ScimResult<_>>()?;
    match (attribute.is_multi_valued, items.len()) {
        (true, 1..) => Ok(Some(items.into())),
        (_, 0 | 1) => Ok(items.pop()),
        _ => Err(Error::bad("invalidValue", format!("`{}` takes one value.", attribute.name))),
    }
}

pub fn read_item(attribute: &Attribute, value: &Value) -> ScimResult<Option<Value>> {
    let wrong = |wanted: &str| Error::bad("invalidValue", format!("`{}` must be {wanted}.", attribute.name));
    Ok(match (attribute.data_type, value) {
        (_, Value::Null) => None,
        (DataType::Boolean, Value::Bool(_)) => Some(value.clone()),
        // Entra sends "False".
        (DataType::Boolean, _) => Some(
            value
                .as_str()
                .and_then(|text| text.to_lowercase().parse::<bool>().ok())
                .ok_or_else(|| wrong("true or false"))?
                .into(),
        ),
        (DataType::Complex(parts), Value::Object(_)) => {
            Some(read_parts(parts.iter(), value)?).filter(|parts| !parts.is_empty()).map(Value::from)
        }
        // Entra sends a manager as a bare id.
        (DataType::Complex(_), Value::String(text)) if attribute.sub_attribute("value").is_some() => {
            (!text.is_empty()).then(|| json!({"value": text}))
        }
        (DataType::Complex(_), _) => return Err(wrong("an object")),
        (DataType::DateTime, Value::String(text)) if text.is_empty() => None,
        (DataType::DateTime, _) if value.as_str().and_then(day_in).is_none() => {
            return Err(wrong("a date such as 2027-03-31, with or without a time"));
        }
        (_, Value::String(_)) => Some(value.clone()),
        (_, Value::Number(number)) => Some(number.to_string().into()),
        _ => return Err(wrong("a string")),
    })
}

/// The day that a date and time begins with. It is taken as written, whatever zone follows.
pub fn day_in(text: &str) -> Option<chrono::NaiveDate> {
    text.split(['T', ' ']).next()?.parse().ok()
}

/// All values at an attribute path, descending into every item of any list on the way.
pub fn values_at<'a>(value: &'a Value, path: &[&Attribute]) -> Vec<&'a Value> {
    match (value, path) {
        (Value::Array(items), _) => items.iter().flat_map(|item| values_at(item, path)).collect(),
        (_, []) => vec![value],
        (_, [first, rest @ ..]) => value.get(first.name).map(|inner| values_at(inner, rest)).unwrap_or_default(),
    }
}

/// The document after a PUT. If the user is inactive and the request omits `active`, the document keeps `active:
/// false`.
pub fn replaced(resource_type: ResourceType, present: &Value, sent: &Value) -> ScimResult<Document> {
    let mut document = read_document(resource_type, sent)?;
    if present.get("active") == Some(&Value::Bool(false)) {
        document.entry("active").or_insert(false.into());
    }
    Ok(document)
}
