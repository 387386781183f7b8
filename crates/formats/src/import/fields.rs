//! Converts the values in a file to the fields of a person.

use model::Language;
use model::records::contact::{is_email, tidy_mobile};
use model::records::*;
use model::search::fold;

use super::corrections::{bracketed, normalized_name};
use super::messages::{self, Message};
use super::{Feed, GivenPassword, sensitive};
use crate::stored_hash::StoredHash;

/// Sets a field from text. The error says why the value does not fit it.
pub fn fill(details: &mut PersonDetails, field: &Destination, value: &str) -> Result<(), Message> {
    let word = || fold(value.trim_end_matches('.'));
    match field {
        Destination::Username => details.username = value.to_owned(),
        Destination::Email => details.email = first_address(value).to_owned(),
        Destination::FirstName => details.first_name = value.to_owned(),
        Destination::LastName => details.last_name = value.to_owned(),
        Destination::Title => details.title = value.to_owned(),
        Destination::Telephone => details.telephone = value.to_owned(),
        Destination::Mobile => details.mobile = tidy_mobile(value).map_err(|_| messages::unfit_mobile())?,
        Destination::Language => {
            details.language = Some(match word().as_str() {
                "english" | "englisch" => Language::English,
                "german" | "deutsch" => Language::German,
                _ => Language::from_tags(value).ok_or_else(messages::unfit_language)?,
            });
        }
        Destination::Gender => {
            details.gender = Some(match word().as_str() {
                "f" | "w" | "female" | "weiblich" | "woman" | "frau" | "femme" | "feminin" | "mujer" | "femenino"
                | "vrouw" | "femmina" | "feminino" => Gender::Female,
                "m" | "male" | "mannlich" | "maennlich" | "man" | "mann" | "homme" | "masculin" | "hombre"
                | "masculino" | "maschio" => Gender::Male,
                "d" | "x" | "other" | "divers" | "diverse" | "non-binary" => Gender::Other,
                _ => return Err(messages::unfit_gender()),
            });
        }
        Destination::Salutation => {
            details.salutation = Some(match word().as_str() {
                "mr" | "herr" | "herrn" | "hr" | "m" | "monsieur" | "sr" | "dhr" | "sig" => Salutation::Mr,
                "mrs" | "ms" | "miss" | "frau" | "fr" | "mme" | "madame" | "sra" | "mevr" | "sig.ra" => Salutation::Mrs,
                _ => return Err(messages::unfit_salutation()),
            });
        }
        _ => {}
    }
    Ok(())
}

/// The first address of a list such as `a@example.org; b@example.org`. Any other text is returned as it is.
fn first_address(value: &str) -> &str {
    let value = value.strip_prefix("mailto:").unwrap_or(value);
    value.split([';', ',']).next().map(str::trim).filter(|first| is_email(first)).unwrap_or(value)
}

/// The extension name for a column. If the header matches the name or label of a declared extension, it is that
/// extension's name. Otherwise it is the header in lower case, with `_` between its words.
pub fn extension_name(header: &str, configuration: &Configuration) -> String {
    let name = bracketed(header).or_else(|| header.split('[').next()).unwrap_or(header);
    let is_it = |field: &&ExtensionField| {
        [&field.name, &field.label].into_iter().any(|known| normalized_name(known) == normalized_name(name))
    };
    let parts = name.split(|letter: char| !letter.is_alphanumeric() && letter != '-').filter(|part| !part.is_empty());
    let own = || {
        parts
            .collect::<Vec<&str>>()
            .join("_")
            .to_lowercase()
            .chars()
            .filter(|letter| letter.is_alphanumeric() || "-_".contains(*letter))
            .take(EXTENSION_NAME_LIMIT - 4)
            .collect()
    };
    configuration.extensions.iter().find(is_it).map_or_else(own, |declared| declared.name.clone())
}

impl Feed {
    pub(super) fn add_extension(&mut self, details: &mut PersonDetails, column: &str, name: &str, value: String) {
        if sensitive::looks_secret(&value) {
            self.note(messages::left_out_secret(column));
        } else if value.chars().count() > EXTENSION_VALUE_LIMIT {
            self.note(messages::left_out_long(column, EXTENSION_VALUE_LIMIT));
        } else if details.extensions.count() >= EXTENSION_COUNT_LIMIT {
            self.note(messages::left_out_surplus(column, EXTENSION_COUNT_LIMIT));
        } else {
            details.extensions.insert(name.to_owned(), value);
        }
    }

    /// Classifies a password value. A value that looks like a hash is never treated as clear text, because knowing the
    /// hash would then be enough to sign in.
    pub(super) fn password(&mut self, value: &str) -> Option<GivenPassword> {
        let is_digest = value.len() >= 32 && value.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_masked = value.chars().all(|letter| "*•x!".contains(letter));
        if StoredHash::parse(value).is_some() {
            return Some(GivenPassword::Hashed(value.to_owned().into()));
        }
        if sensitive::looks_like_hash(value.trim_start_matches('!'))
            || is_digest
            || is_masked
            || value.chars().count() > PASSWORD_LIMIT
        {
            self.note(messages::left_out_password());
            return None;
        }
        Some(GivenPassword::Clear(value.to_owned().into()))
    }

    pub(super) fn unit_description(&mut self, value: &str) -> String {
        if value.chars().count() > UNIT_TEXT_LIMIT || value.contains(char::is_control) {
            self.note(messages::left_out_description(UNIT_TEXT_LIMIT));
            return String::new();
        }
        value.to_owned()
    }
}
