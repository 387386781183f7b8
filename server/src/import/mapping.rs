//! Which attribute fills which field of a person.

use std::str::FromStr;

use chrono::NaiveDate;
use domain::Language;
use domain::model::contact::tidy_mobile;
use domain::model::{Gender, PersonDetails, Salutation, is_extension_name};

/// Each field with the attributes that fill it, the preferred one first.
const FIELDS: [(&str, &[&str]); 11] = [
    ("username", &["uid", "samaccountname", "userid", "userprincipalname"]),
    ("email", &["mail", "email", "emailaddress", "rfc822mailbox"]),
    ("first_name", &["givenname", "gn"]),
    ("last_name", &["sn", "surname"]),
    // LDAP's own `title` is a job title, which is no part of a name.
    ("title", &["personaltitle"]),
    ("telephone", &["telephonenumber"]),
    ("mobile", &["mobile", "mobiletelephonenumber"]),
    ("language", &["preferredlanguage"]),
    ("birth_date", &["birthdate", "dateofbirth", "schacdateofbirth"]),
    ("gender", &["gender"]),
    ("salutation", &["salutation"]),
];

/// One `--map ATTRIBUTE=FIELD`.
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    pub attribute: String,
    pub target: String,
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (attribute, target) = text.rsplit_once('=').ok_or("write it as ATTRIBUTE=FIELD")?;
        let (attribute, target) = (attribute.trim().to_lowercase(), target.trim().to_owned());
        let fields: Vec<&str> = fields().chain(["key", "ignore"]).collect();
        if !fields.contains(&target.as_str()) && !target.strip_prefix("extensions.").is_some_and(is_extension_name) {
            return Err(format!("`{target}` is no field; use {} or extensions.NAME", fields.join(", ")));
        }
        if target != "ignore" && super::attributes::is_secret(&attribute) {
            return Err(format!("`{attribute}` looks like a secret, and secrets are not imported"));
        }
        Ok(Self { attribute, target })
    }
}

pub fn fields() -> impl Iterator<Item = &'static str> {
    FIELDS.into_iter().map(|(field, _)| field)
}

pub fn fills_a_field(attribute: &str) -> bool {
    FIELDS.iter().any(|(_, usual)| usual.contains(&attribute))
}

/// The attributes to try for a target: those mapped to it, or else the usual ones that are not mapped elsewhere.
pub fn attributes_for<'a>(target: &str, usual: &[&'a str], mappings: &'a [Mapping]) -> Vec<&'a str> {
    let mapped: Vec<&str> =
        mappings.iter().filter(|mapping| mapping.target == target).map(|mapping| mapping.attribute.as_str()).collect();
    let is_free =
        |attribute: &&str| mappings.iter().all(|mapping| mapping.attribute != *attribute || mapping.target == "key");
    if mapped.is_empty() { usual.iter().copied().filter(is_free).collect() } else { mapped }
}

pub fn attributes_for_field<'a>(field: &str, mappings: &'a [Mapping]) -> Vec<&'a str> {
    attributes_for(field, FIELDS.into_iter().find(|(name, _)| *name == field).map_or(&[], |(_, usual)| usual), mappings)
}

/// Sets a field from text. The error says why the value does not fit it.
pub fn fill(details: &mut PersonDetails, field: &str, value: &str) -> Result<(), &'static str> {
    let word = value.trim_end_matches('.').to_lowercase();
    match field {
        "username" => details.username = value.to_owned(),
        "email" => details.email = value.to_owned(),
        "first_name" => details.first_name = value.to_owned(),
        "last_name" => details.last_name = value.to_owned(),
        "title" => details.title = value.to_owned(),
        "telephone" => details.telephone = value.to_owned(),
        "mobile" => details.mobile = tidy_mobile(value).map_err(|_| "is no number with a country code")?,
        "language" => details.language = Some(Language::from_tags(value).ok_or("is neither English nor German")?),
        "birth_date" => {
            // The last form is the start of LDAP's generalized time.
            let formats = [(value, "%Y-%m-%d"), (value, "%d.%m.%Y"), (value.get(..8).unwrap_or(value), "%Y%m%d")];
            let mut dates =
                formats.into_iter().filter_map(|(text, format)| NaiveDate::parse_from_str(text, format).ok());
            let usable = |date: &NaiveDate| domain::check::is_usable_year(chrono::Datelike::year(date));
            details.birth_date = Some(dates.find(usable).ok_or("is no date like 1990-03-31")?);
        }
        "gender" => {
            details.gender = Some(match word.as_str() {
                "f" | "w" | "female" | "weiblich" => Gender::Female,
                "m" | "male" | "männlich" => Gender::Male,
                "d" | "x" | "other" | "divers" => Gender::Other,
                _ => return Err("is not female, male or other"),
            });
        }
        "salutation" => {
            details.salutation = Some(match word.as_str() {
                "mr" | "herr" => Salutation::Mr,
                "mrs" | "ms" | "frau" => Salutation::Mrs,
                _ => return Err("is neither Mr. nor Mrs."),
            });
        }
        _ => return Err("has no field"),
    }
    Ok(())
}
