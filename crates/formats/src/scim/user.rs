//! Converts between a SCIM user and a person. The document is stored as sent, and the person gets the attributes that
//! Rolebook has fields for.

use model::Language;
use model::check::NAME_LIMIT;
use model::check::is_control_or_bidi;
use model::records::SourceLink;
use model::records::contact::{is_email, tidy_mobile};
use model::records::{Person, PersonDetails, Status};
use model::source_records::UnitPlacement;
use serde_json::{Value, json};

use super::document::day_in;
use super::schema::{ENTERPRISE, LIFECYCLE, ResourceType, USER};
use super::{Document, read_document};
use crate::import::complete_names;

const EXTENSIONS: [(&str, &str); 5] = [
    ("employeeNumber", "employee_number"),
    ("costCenter", "cost_center"),
    ("organization", "organization"),
    ("division", "division"),
    ("department", "department"),
];

fn text<'a>(value: Option<&'a Value>, name: &str) -> &'a str {
    value.and_then(|value| value.get(name)?.as_str()).unwrap_or_default().trim_matches(is_padding)
}

/// Address books put direction marks around what is copied from them.
fn is_padding(letter: char) -> bool {
    letter.is_whitespace() || (is_control_or_bidi(letter) && !letter.is_control())
}

/// The values of a list: the primary one, then those for work, then the rest.
fn best_first<'a>(user: &'a Value, list: &str, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = &'a str> {
    let kind = |item: &Value| text(Some(item), "type").to_lowercase();
    let mut items: Vec<&Value> =
        user.get(list).and_then(Value::as_array).into_iter().flatten().filter(|item| is_wanted(&kind(item))).collect();
    items.sort_by_key(|item| (item.get("primary") != Some(&json!(true)), kind(item) != "work"));
    items.into_iter().map(|item| text(Some(item), "value"))
}

/// The person's fields for a SCIM user. SCIM lets users share an email address and Rolebook does not, so an address for
/// which `is_taken` is true is kept only in the document.
pub fn details(user: &Value, is_taken: impl Fn(&str) -> bool) -> PersonDetails {
    let (name, enterprise) = (user.get("name"), user.get(ENTERPRISE));
    let extensions = EXTENSIONS.map(|(attribute, extension)| (extension, text(enterprise, attribute))).into_iter();
    let day = |attribute: &str| day_in(text(user.get(LIFECYCLE), attribute));
    let more = [
        ("job_title", text(Some(user), "title")),
        ("user_type", text(Some(user), "userType")),
        ("external_id", text(Some(user), "externalId")),
    ];
    let mut details = PersonDetails {
        username: text(Some(user), "userName").to_owned(),
        email: best_first(user, "emails", |_| true)
            .next()
            .filter(|address| is_email(address) && !is_taken(address))
            .unwrap_or_default()
            .to_owned(),
        title: text(name, "honorificPrefix").to_owned(),
        first_name: text(name, "givenName").to_owned(),
        last_name: text(name, "familyName").to_owned(),
        language: ["preferredLanguage", "locale"]
            .into_iter()
            .find_map(|attribute| Language::from_tags(text(Some(user), attribute))),
        telephone: best_first(user, "phoneNumbers", |kind| ["work", ""].contains(&kind))
            .next()
            .unwrap_or_default()
            .to_owned(),
        mobile: best_first(user, "phoneNumbers", |kind| kind == "mobile")
            .find_map(|number| tidy_mobile(number.trim_start_matches("tel:")).ok())
            .unwrap_or_default(),
        extensions: extensions
            .chain(more)
            .filter(|(_, value)| !value.is_empty())
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect(),
        first_day: day("firstDay"),
        last_day: day("lastDay"),
        absent_from: day("absentFrom"),
        absent_until: day("absentUntil"),
        ..PersonDetails::default()
    };
    if details.first_name.is_empty() && details.last_name.is_empty() {
        let mut names = [text(name, "formatted"), text(Some(user), "displayName")].into_iter();
        let is_name = |full: &&str| (1..=NAME_LIMIT).contains(&full.len()) && *full != details.username;
        let full = names.find(is_name).unwrap_or_default();
        complete_names(&mut details, full);
    }
    details
}

/// The unit for the user's department. If the name is too long for a unit, it is kept only as an extension.
pub fn placement(user: &Value) -> UnitPlacement {
    match text(user.get(ENTERPRISE), "department") {
        name if name.is_empty() || name.chars().count() > model::records::UNIT_TEXT_LIMIT => UnitPlacement::Home,
        name => UnitPlacement::Department { path: vec![name.to_owned()], key: None },
    }
}

/// What the client calls the user's manager. It is empty if there is none.
pub fn manager(user: &Value) -> &str {
    text(user.get(ENTERPRISE).and_then(|enterprise| enterprise.get("manager")), "value")
}

pub fn is_active(user: &Value) -> Option<bool> {
    user.get("active")?.as_bool()
}

/// The document that the client sent or, for a person from a file, one built from their fields. `active` always shows
/// the person's current status.
pub fn document(person: &Person, link: Option<&SourceLink>) -> Document {
    let sent = link.and_then(|link| serde_json::from_str(&link.document).ok());
    let mut document: Document = sent.unwrap_or_else(|| document_from_fields(person, link));
    let has_left = link.is_some_and(|link| link.left);
    let is_active = person.status == Status::Active && !has_left;
    // If the client removed `active`, it stays absent unless someone other than the client has disabled the person.
    let is_disabled_by_others = !is_active && !has_left;
    if is_disabled_by_others || document.contains_key("active") {
        document.insert("active".to_owned(), is_active.into());
    }
    let schemas: Vec<&str> = [USER]
        .into_iter()
        .chain([ENTERPRISE, LIFECYCLE].into_iter().filter(|urn| document.contains_key(*urn)))
        .collect();
    document.insert("schemas".to_owned(), json!(schemas));
    document
}

fn document_from_fields(person: &Person, link: Option<&SourceLink>) -> Document {
    let details = &person.details;
    let given = |text: &str| Some(text.to_owned()).filter(|text| !text.is_empty());
    let item = |value: &str, kind: &str| given(value).map(|value| json!({"value": value, "type": kind}));
    let user = json!({
        "userName": given(&details.username).unwrap_or_else(|| details.email.clone()),
        "externalId": link.map(|link| &link.key),
        "name": {"givenName": given(&details.first_name), "familyName": given(&details.last_name), "honorificPrefix": given(&details.title)},
        "displayName": details.display_name(),
        "preferredLanguage": details.language,
        "emails": [item(&details.email, "work")],
        "phoneNumbers": [item(&details.telephone, "work"), item(&details.mobile, "mobile")],
        "active": true,
        LIFECYCLE: {"firstDay": details.first_day, "lastDay": details.last_day, "absentFrom": details.absent_from, "absentUntil": details.absent_until},
    });
    read_document(ResourceType::User, &user).unwrap_or_default()
}
