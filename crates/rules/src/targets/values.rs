//! Filling templates, and fitting their values to what a target takes.

use model::records::TargetKind;
use model::records::contact::name_key;
use model::template::{Function, Piece, Template};

/// What Active Directory refuses in a `sAMAccountName`.
const BARRED_IN_LOGON_NAMES: &str = "\"/\\[]:;|=,+*?<>";

/// If all its fields are empty, the whole value is, so that `{username}@example.org` never gives the domain alone.
pub(super) fn fill(template: &Template, field: impl Fn(&str) -> String) -> String {
    let (mut text, mut has_fields, mut has_values) = (String::new(), false, false);
    for piece in &template.0 {
        match piece {
            Piece::Text(fixed) => text += fixed,
            Piece::Value { fields, functions } => {
                let value = fields.iter().map(|name| field(name)).find(|value| !value.is_empty()).unwrap_or_default();
                (has_fields, has_values) = (true, has_values || !value.is_empty());
                text += &functions.iter().fold(value, |value, function| apply(*function, &value));
            }
        }
    }
    // Directories treat several blanks as one, so a value with more would differ for ever.
    if has_fields && !has_values { String::new() } else { text.split_whitespace().collect::<Vec<_>>().join(" ") }
}

fn apply(function: Function, value: &str) -> String {
    match function {
        Function::Lower => value.to_lowercase(),
        Function::Upper => value.to_uppercase(),
        Function::Ascii => ascii(value),
        Function::Initials => value.split([' ', '-']).filter_map(|word| word.chars().next()).collect(),
        Function::Local => value.split('@').next().unwrap_or_default().to_owned(),
        Function::Length(length) => value.chars().take(length).collect(),
    }
}

fn ascii(value: &str) -> String {
    if value.is_ascii() {
        return value.to_owned();
    }
    // An umlaut becomes two letters, as in a German passport.
    let mut spelled = String::new();
    for letter in value.chars() {
        let is_umlaut =
            "äöüÄÖÜ".contains(letter) || (letter == '\u{308}' && spelled.ends_with(['a', 'o', 'u', 'A', 'O', 'U']));
        spelled.push(letter);
        spelled.extend(is_umlaut.then_some('e'));
    }
    deunicode::deunicode_with_tofu(&spelled, "")
}

/// The value as the attribute takes it, with a number from 2 on. In an address the number precedes the `@`.
pub fn numbered(kind: TargetKind, attribute: &str, value: &str, number: u32) -> String {
    let is_logon_name = kind == TargetKind::ActiveDirectory && attribute == "sAMAccountName";
    let limit = match (kind, attribute) {
        _ if is_logon_name => 20,
        (TargetKind::ActiveDirectory, "cn") => 64,
        _ => usize::MAX,
    };
    if value.is_empty() || (number < 2 && limit == usize::MAX) {
        return value.to_owned();
    }
    let fit: String =
        value.chars().filter(|letter| !is_logon_name || !BARRED_IN_LOGON_NAMES.contains(*letter)).collect();
    let (name, domain) = fit.split_at(fit.rfind('@').filter(|_| limit == usize::MAX).unwrap_or(fit.len()));
    let suffix = match number {
        ..2 => String::new(),
        _ if name.contains(' ') => format!(" {number}"),
        _ => number.to_string(),
    };
    let name: String = name.chars().take(limit - suffix.len()).collect();
    // A logon name must not end with a period.
    let name = name.trim_end_matches(|letter: char| letter == ' ' || (is_logon_name && letter == '.'));
    format!("{name}{suffix}{domain}")
}

/// Equal for values that a target takes for the same name.
pub fn match_key(value: &str) -> String {
    name_key(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_apply_in_order_to_the_first_field_with_a_value() {
        let field = |name: &str| match name {
            "first_name" => "Jean-Éric".to_owned(),
            "last_name" => "Mu\u{308}ller Größ".to_owned(),
            "email" => "JE@example.org".to_owned(),
            _ => String::new(),
        };
        for (template, value) in [
            ("{first_name|initials|ascii|lower}.{last_name|ascii|length:7|lower}", "je.mueller"),
            ("{last_name|ascii}", "Mueller Groess"),
            ("{username or email|local|lower}", "je"),
            ("{title} {first_name|upper}", "JEAN-ÉRIC"),
            ("{username}@example.org", ""),
            ("staff", "staff"),
        ] {
            assert_eq!(fill(&Template::parse(template).unwrap(), field), value);
        }
    }

    #[test]
    fn a_number_fits_into_the_limits_of_active_directory() {
        let logon_name = |value, number| numbered(TargetKind::ActiveDirectory, "sAMAccountName", value, number);
        assert_eq!(logon_name("a\"/\\[]:;|=,+*?<>b", 1), "ab");
        assert_eq!(logon_name("wolfeschlegelsteinh.ausen", 1), "wolfeschlegelsteinh");
        assert_eq!(logon_name("wolfeschlegelsteinhausen", 12), "wolfeschlegelstein12");
        assert_eq!(numbered(TargetKind::ActiveDirectory, "cn", "Anna Müller", 2), "Anna Müller 2");
        assert_eq!(numbered(TargetKind::ActiveDirectory, "cn", &"ü".repeat(70), 3).chars().count(), 64);
        assert_eq!(numbered(TargetKind::Scim, "userName", "anna@example.org", 2), "anna2@example.org");
    }
}
