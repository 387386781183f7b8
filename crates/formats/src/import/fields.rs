//! Converts the values in a file to the fields of a person.

use model::Language;
use model::records::contact::tidy_mobile;
use model::records::*;
use model::search::fold;

use super::corrections::{bracketed, normalized_name};
use super::messages::{self, Message};
use super::{Feed, GivenPassword, sensitive};
use crate::stored_hash::StoredHash;

const ACTIVE: &str = "active aktiv enabled aktiviert employed beschaftigt current hired provisioned staged recovery passwordexpired \
    lockedout onboarding onleave leave leaveofabsence beurlaubt elternzeit ruhend a";
const INACTIVE: &str = "inactive inaktiv notactive nichtaktiv disabled deaktiviert deactivated deprovisioned suspended gesperrt blocked \
    terminated ausgetreten ausgeschieden archived archiviert left leaver former ehemalig retired resigned withdrawn separated dismissed deleted geloscht i";
/// `t` and `f` are not among the words for yes and no, since HR systems use them for terminated and full-time.
const YES: &str = "true yes ja wahr y j x 1";
const NO: &str = "false no nein falsch n 0";
const SUFFIXES: &str = "jr sr jun sen ii iii iv";
/// Words with which a last name can start.
const PARTICLES: &str = "von van vom de del della di da du der den ten ter zu zur la le dos bin al";

fn list_contains(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| normalized_name(known) == word)
}

/// Sets a field from text. The error says why the value does not fit it.
pub fn fill(details: &mut PersonDetails, field: &Target, value: &str) -> Result<(), Message> {
    let word = || fold(value.trim_end_matches('.'));
    match field {
        Target::Username => details.username = value.to_owned(),
        Target::Email => details.email = value.strip_prefix("mailto:").unwrap_or(value).to_owned(),
        Target::FirstName => details.first_name = value.to_owned(),
        Target::LastName => details.last_name = value.to_owned(),
        Target::Title => details.title = value.to_owned(),
        Target::Telephone => details.telephone = value.to_owned(),
        Target::Mobile => details.mobile = tidy_mobile(value).map_err(|_| messages::unfit_mobile())?,
        Target::Language => {
            details.language = Some(match word().as_str() {
                "english" | "englisch" => Language::English,
                "german" | "deutsch" => Language::German,
                _ => Language::from_tags(value).ok_or_else(messages::unfit_language)?,
            });
        }
        Target::Gender => {
            details.gender = Some(match word().as_str() {
                "f" | "w" | "female" | "weiblich" | "woman" | "frau" => Gender::Female,
                "m" | "male" | "mannlich" | "maennlich" | "man" | "mann" => Gender::Male,
                "d" | "x" | "other" | "divers" | "diverse" | "non-binary" => Gender::Other,
                _ => return Err(messages::unfit_gender()),
            });
        }
        Target::Salutation => {
            details.salutation = Some(match word().as_str() {
                "mr" | "herr" | "herrn" | "hr" => Salutation::Mr,
                "mrs" | "ms" | "miss" | "frau" | "fr" => Salutation::Mrs,
                _ => return Err(messages::unfit_salutation()),
            });
        }
        _ => {}
    }
    Ok(())
}

/// Whether a status value means active, or `None` if it is unknown. `yes` is the result for a plain yes: true in a
/// column such as Enabled, false in one such as Blocked.
pub fn is_active(value: &str, yes: bool) -> Option<bool> {
    let word = normalized_name(value);
    let lists = [(ACTIVE, true), (INACTIVE, false), (YES, yes), (NO, !yes)];
    // A fast path for the values that fill nearly every status column.
    let usual = [("active", true), ("true", yes), ("false", !yes)]
        .into_iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(value));
    usual.or_else(|| lists.into_iter().find(|(list, _)| list_contains(list, &word))).map(|(_, is_active)| is_active)
}

/// Whether the value is a word for "terminated", which suggests that its column is a status.
pub fn means_terminated(value: &str) -> bool {
    ["terminated", "ausgetreten", "ausgeschieden"].iter().any(|word| word.eq_ignore_ascii_case(value))
}

/// Fills in a missing first or last name from a full name such as `Anna Müller` or `Müller, Anna`.
pub fn complete_names(details: &mut PersonDetails, full: &str) {
    if let Some((name, suffix)) = full.rsplit_once(',')
        && details.last_name.is_empty()
        && list_contains(SUFFIXES, &normalized_name(suffix))
    {
        complete_names(details, name);
        details.last_name = format!("{} {}", details.last_name, suffix.trim());
        return;
    }
    let without = |known: &str| {
        let rest = full.strip_prefix(known).or_else(|| full.strip_suffix(known));
        rest.filter(|rest| rest.is_empty() || rest.starts_with([' ', ',']) || rest.ends_with(' '))
            .map(|rest| rest.trim_matches([' ', ',']).to_owned())
    };
    match (details.first_name.as_str(), details.last_name.as_str()) {
        ("", "") => {
            let names: Vec<&str> = full.split_whitespace().collect();
            let particle = names.iter().skip(1).position(|name| PARTICLES.split(' ').any(|particle| particle == *name));
            let (first, last) = names.split_at(particle.map_or(names.len().saturating_sub(1), |position| position + 1));
            (details.first_name, details.last_name) = match full.split_once(',') {
                Some((last, first)) => (first.trim().to_owned(), last.trim().to_owned()),
                None => (first.join(" "), last.join(" ")),
            };
        }
        ("", last) => details.first_name = without(last).unwrap_or_default(),
        (first, "") => details.last_name = without(first).unwrap_or_else(|| full.to_owned()),
        _ => {}
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_name_gives_the_parts_that_are_missing() {
        for (known, full, expected) in [
            (["", ""], "Anna Maria Müller", ["Anna Maria", "Müller"]),
            (["", ""], "Müller, Anna", ["Anna", "Müller"]),
            (["", ""], "Jan van der Berg", ["Jan", "van der Berg"]),
            (["", ""], "John Smith, Jr.", ["John", "Smith Jr."]),
            (["", ""], "Madonna", ["", "Madonna"]),
            (["Anna", ""], "Anna de Luca", ["Anna", "de Luca"]),
            (["Anna", ""], "Annaberg", ["Anna", "Annaberg"]),
            (["", "Müller"], "Müller, Anna", ["Anna", "Müller"]),
        ] {
            let [first_name, last_name] = known.map(str::to_owned);
            let mut details = PersonDetails { first_name, last_name, ..PersonDetails::default() };
            complete_names(&mut details, full);
            assert_eq!([details.first_name, details.last_name], expected, "{full}");
        }
    }
}
