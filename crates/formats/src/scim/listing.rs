//! The parameters of a list request: filter, order, page and attribute selection.

use serde_json::{Value, json};

use super::document::{field, values_at};
use super::filter::{Condition, comparable};
use super::schema::{Attribute, Path, ResourceType};
use super::{Document, Error, ScimResult};

pub const PAGE_LIMIT: usize = 1000;
const DEFAULT_PAGE_SIZE: usize = 100;

pub struct Selection {
    only: Option<Vec<Path>>,
    without: Vec<Path>,
}

pub struct Listing {
    condition: Option<Condition>,
    order: Option<Path>,
    is_descending: bool,
    /// The index of the first result, counted from 1.
    pub start: usize,
    pub count: usize,
}

fn text<'a>(parameters: &'a Value, name: &str) -> Option<&'a str> {
    field(parameters, name).and_then(Value::as_str).filter(|text| !text.trim().is_empty())
}

impl Selection {
    /// `parameters` is the URL's query, or the body of a `.search` request.
    pub fn new(resource_type: ResourceType, parameters: &Value) -> Self {
        let paths = |name: &str| {
            let names: Vec<&str> = match field(parameters, name)? {
                Value::Array(names) if !names.is_empty() => names.iter().filter_map(Value::as_str).collect(),
                _ => text(parameters, name)?.split(',').collect(),
            };
            Some(names.into_iter().filter_map(|name| resource_type.resolve_name(name)).collect::<Vec<Path>>())
        };
        Self { only: paths("attributes"), without: paths("excludedAttributes").unwrap_or_default() }
    }

    /// Whether nothing of this top-level attribute is wanted.
    pub fn omits(&self, name: &str) -> bool {
        let is_in_it = |path: &Path| path.first().is_some_and(|attribute| attribute.name == name);
        self.only.as_ref().is_some_and(|only| !only.iter().any(is_in_it))
            || self.without.iter().any(|path| path.len() == 1 && is_in_it(path))
    }

    pub fn applied_to(&self, resource: Value) -> Value {
        let Value::Object(mut document) = resource else { return resource };
        let always: Document = ["id", "schemas"].into_iter().filter_map(|name| document.remove_entry(name)).collect();
        let mut rest = Value::from(document);
        for (paths, is_kept) in self.only.iter().map(|only| (only, true)).chain([(&self.without, false)]) {
            project(&mut rest, &paths.iter().map(Vec::as_slice).collect::<Vec<_>>(), is_kept);
        }
        if let Value::Object(document) = &mut rest {
            document.extend(always);
        }
        rest
    }
}

/// If `is_kept`, keeps only the attributes at these paths. Otherwise removes them.
fn project(value: &mut Value, paths: &[&[&Attribute]], is_kept: bool) {
    let is_empty = |value: &Value| {
        value.as_object().is_some_and(Document::is_empty) || value.as_array().is_some_and(Vec::is_empty)
    };
    match value {
        Value::Array(items) => items.retain_mut(|item| {
            project(item, paths, is_kept);
            !is_empty(item)
        }),
        Value::Object(fields) => fields.retain(|name, inner| {
            let below: Vec<&[&Attribute]> = paths
                .iter()
                .filter_map(|path| path.split_first())
                .filter(|(first, _)| first.name == name)
                .map(|(_, rest)| rest)
                .collect();
            if below.is_empty() || below.iter().any(|rest| rest.is_empty()) {
                return below.is_empty() != is_kept;
            }
            project(inner, &below, is_kept);
            !is_empty(inner)
        }),
        _ => {}
    }
}

impl Listing {
    pub fn new(resource_type: ResourceType, parameters: &Value) -> ScimResult<Self> {
        let wrong = |name: &str, wanted: &str| Error::bad("invalidValue", format!("`{name}` must be {wanted}."));
        let number = |name: &str| {
            let given = field(parameters, name).filter(|value| !value.is_null() && *value != "");
            let parsed = given.map(|value| {
                value
                    .as_i64()
                    .or_else(|| value.as_str()?.trim().parse().ok())
                    .ok_or_else(|| wrong(name, "a whole number"))
            });
            parsed.transpose().map(|number| number.map(|number| usize::try_from(number).unwrap_or(0)))
        };
        let order = text(parameters, "sortBy")
            .map(|name| resource_type.resolve_name(name).ok_or_else(|| wrong("sortBy", "an attribute")));
        Ok(Self {
            condition: text(parameters, "filter").map(|filter| Condition::parse(resource_type, filter)).transpose()?,
            order: order.transpose()?.map(|path| {
                path.iter().copied().chain(path.last().and_then(|last| last.sub_attribute("value"))).collect()
            }),
            is_descending: text(parameters, "sortOrder").is_some_and(|order| order.eq_ignore_ascii_case("descending")),
            start: number("startIndex")?.unwrap_or(1).max(1),
            count: number("count")?.unwrap_or(DEFAULT_PAGE_SIZE).min(PAGE_LIMIT),
        })
    }

    /// The value that the filter requires of an attribute, so that the caller can look candidates up by it.
    pub fn required_value(&self, name: &str) -> Option<&str> {
        self.condition.as_ref()?.required_value(name)?.as_str()
    }

    /// Returns the number of matches and the requested page. Candidates outside the page are rendered only if there is
    /// a filter or an order.
    pub fn page<T>(&self, candidates: Vec<T>, render: impl Fn(&T) -> Value) -> (usize, Vec<Value>) {
        let mut found: Vec<(Option<String>, T)> = Vec::new();
        for candidate in candidates {
            let is_needed = self.condition.is_some() || self.order.is_some();
            let resource = if is_needed { render(&candidate) } else { Value::Null };
            if self.condition.as_ref().is_none_or(|condition| condition.matches(&resource)) {
                found.push((self.order.as_ref().and_then(|path| sort_key(&resource, path)), candidate));
            }
        }
        // Resources without a value come last, or first when descending.
        found.sort_by(|(first, _), (second, _)| (first.is_none(), first).cmp(&(second.is_none(), second)));
        if self.is_descending && self.order.is_some() {
            found.reverse();
        }
        (
            found.len(),
            found.iter().skip(self.start - 1).take(self.count).map(|(_, candidate)| render(candidate)).collect(),
        )
    }
}

/// A list sorts by its primary item, or else by its first.
fn sort_key(resource: &Value, path: &[&Attribute]) -> Option<String> {
    let (last, above) = path.split_last()?;
    let holders = values_at(resource, above);
    let holder = holders.iter().find(|item| item.get("primary") == Some(&json!(true))).or(holders.first())?;
    Some(comparable(path, holder.get(last.name)?))
}

pub fn list_response(total: usize, start: usize, resources: Vec<Value>) -> Value {
    json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"],
        "totalResults": total,
        "startIndex": start,
        "itemsPerPage": resources.len(),
        "Resources": resources,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scim::schema::{ENTERPRISE, USER};

    fn users() -> Vec<Value> {
        let user = |day: u32, name: &str, (attribute, value): (&str, Value)| {
            json!({
                "schemas": [USER],
                "id": day.to_string(),
                "userName": name,
                "name": {"givenName": name, "familyName": "Test"},
                "emails": [{"value": format!("{name}@example.org"), "type": "work", "primary": true}],
                "meta": {"created": format!("2030-03-0{day}T09:00:00Z")},
                attribute: value,
            })
        };
        let mut cleo = user(1, "Cleo", ("title", json!("Chef")));
        cleo["externalId"] = json!("X");
        vec![
            cleo,
            user(2, "ada", ("active", json!(false))),
            user(3, "Ben", (ENTERPRISE, json!({"employeeNumber": "007"}))),
        ]
    }

    /// The total, and the user names on the page.
    fn list(parameters: &Value) -> (usize, Value) {
        let (total, page) = Listing::new(ResourceType::User, parameters).unwrap().page(users(), Value::clone);
        (total, page.iter().map(|user| user["userName"].clone()).collect())
    }

    #[test]
    fn a_filter_selects_the_users_that_match() {
        for (filter, expected) in [
            ("USERNAME Eq \"cLEO\"", &["Cleo"][..]),
            ("externalId eq \"X\"", &["Cleo"]),
            ("externalId eq \"x\"", &[]),
            ("title eq null", &["ada", "Ben"]),
            ("not (title pr) and (active eq false or name.givenName sw \"b\")", &["ada", "Ben"]),
            ("emails[type eq \"work\" and value co \"da@\"]", &["ada"]),
            ("emails[type eq \"work\"].value eq \"ben@example.org\"", &["Ben"]),
            ("meta.created gt \"2030-03-02T09:30:00-01:00\"", &["Ben"]),
            ("meta.created gt \"2030-03-02T09:30:00+01:00\"", &["ada", "Ben"]),
            (&format!("{ENTERPRISE}:employeeNumber eq \"007\""), &["Ben"]),
        ] {
            assert_eq!(list(&json!({"filter": filter})), (expected.len(), json!(expected)), "{filter}");
        }
    }

    #[test]
    fn an_invalid_filter_is_refused() {
        for filter in ["userName eq", "colour eq \"red\"", "active gt true", "title gt null", &"(".repeat(5000)] {
            let error = Listing::new(ResourceType::User, &json!({"filter": filter})).err().unwrap();
            assert_eq!((error.status, error.scim_type), (400, Some("invalidFilter")), "{filter}");
        }
    }

    #[test]
    fn results_are_sorted_and_paged() {
        for (parameters, expected) in [
            (
                json!({"sortBy": "emails", "sortOrder": "descending", "startIndex": "2", "count": "5"}),
                json!(["Ben", "ada"]),
            ),
            (json!({"startIndex": "-1", "count": "1"}), json!(["Cleo"])),
            (json!({"count": 0}), json!([])),
        ] {
            assert_eq!(list(&parameters), (3, expected), "{parameters}");
        }
    }

    #[test]
    fn a_selection_keeps_its_attributes_and_the_id_and_schemas() {
        let selection = Selection::new(ResourceType::User, &json!({"attributes": ["name.givenName"]}));
        let expected = json!({"schemas": [USER], "id": "1", "name": {"givenName": "Cleo"}});
        assert_eq!(selection.applied_to(users().remove(0)), expected);
    }
}
