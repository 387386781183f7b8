//! Sign-in names, email addresses and mobile numbers.

use crate::Problem;
use crate::unicode::{Form, normalized};

/// The form in which names are compared: Unicode's compatibility caseless form.
pub fn name_key(name: &str) -> String {
    let name = name.trim();
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    let folded = |text: &str| normalized(&caseless::default_case_fold_str(text), Form::CompatiblyDecomposed);
    folded(&folded(&normalized(name, Form::Decomposed)))
}

/// Normalizes to NFC, so that an accent is the same whether the text came from a Mac or from Windows.
pub fn composed(text: &str) -> String {
    if text.is_ascii() { text.to_owned() } else { normalized(text, Form::Composed) }
}

/// Characters without width, with which one sign-in name could pass for another.
pub fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{180E}' | '\u{200B}'..='\u{200F}'
        | '\u{2060}'..='\u{206F}' | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{FFA0}' | '\u{E0000}'..='\u{E0FFF}')
}

pub fn is_email(address: &str) -> bool {
    let dotted = |text: &str, signs: &str| {
        let fits = |letter: char| {
            letter.is_ascii_alphanumeric() || signs.contains(letter) || !(letter.is_ascii() || letter.is_whitespace())
        };
        text.split('.').all(|part| !part.is_empty() && part.chars().all(fits))
    };
    address.split_once('@').is_some_and(|(local, host)| {
        local.len() <= 64 && dotted(local, "!#$%&'*+-/=?^_`{|}~") && dotted(host, "-") && host.contains('.')
    })
}

/// The address with its domain in punycode, or the other way round. `None` if the domain has only one spelling.
pub fn other_spelling(address: &str) -> Option<String> {
    let (local, domain) = address.rsplit_once('@')?;
    let other = match domain.is_ascii() {
        true if domain.to_ascii_lowercase().contains("xn--") => idna::domain_to_unicode(domain).0,
        true => return None,
        false => idna::domain_to_ascii(domain).ok()?,
    };
    Some(format!("{local}@{other}"))
}

/// Normalizes a mobile number, however it was typed, to `+` and digits.
pub fn tidy_mobile(typed: &str) -> Result<String, Problem> {
    let is_filler = |letter: char| letter.is_whitespace() || is_invisible(letter) || "()-./‐‑–".contains(letter);
    // In "+49 (0) 171" the bracketed zero is dialled only from inside the country.
    let compact: String = typed.replace("(0)", "").chars().filter(|letter| !is_filler(*letter)).collect();
    let is_digits = |text: &str| text.chars().all(|letter| letter.is_ascii_digit());
    match compact.strip_prefix('+').or_else(|| compact.strip_prefix("00")) {
        Some(digits) if digits.starts_with('0') => Err(Problem::MobileWithoutCountry),
        Some(digits) if is_digits(digits) && (7..=15).contains(&digits.len()) => Ok(format!("+{digits}")),
        None if is_digits(&compact) => Err(Problem::MobileWithoutCountry),
        _ => Err(Problem::NotAMobile),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_the_same_in_any_case_and_normal_form() {
        assert_eq!(name_key("JÜRGEN"), name_key("ju\u{308}rgen"));
        assert_eq!(name_key("Straße"), name_key("STRASSE"));
        assert_eq!(name_key("ａdmin"), name_key("Admin"));
        assert_ne!(name_key("jürgen"), name_key("jurgen"));
    }

    #[test]
    fn mobile_numbers_are_tidied() {
        for typed in ["+49 (171) 123-45 67", "0049 171 1234567", "+49 (0) 171/1234567"] {
            assert_eq!(tidy_mobile(typed), Ok("+491711234567".into()), "{typed}");
        }
        assert_eq!(tidy_mobile("0171 555 0142"), Err(Problem::MobileWithoutCountry));
        assert_eq!(tidy_mobile("+49 171 CALL ME"), Err(Problem::NotAMobile));
        assert_eq!(tidy_mobile("+49 1"), Err(Problem::NotAMobile));
    }

    #[test]
    fn email_addresses_have_one_mailbox_and_a_dotted_host() {
        for address in ["o'brien+hr@example.org", "jürgen@bücher.example"] {
            assert!(is_email(address), "{address}");
        }
        for address in
            ["anna", "anna@host", "a b@example.org", "a@b@example.org", "a..b@example.org", "a@example.org,b"]
        {
            assert!(!is_email(address), "{address}");
        }
    }
}
