//! Detects passwords, card numbers and other secrets by name or by value, so that none is stored as an extension.

use model::search::fold;

/// A name that contains one of these is a secret. Not even an explicit mapping imports it.
const SECRET_PARTS: &str = "passw kennwort zugangscode startpw initialpw passphrase passcode pwd secret geheim credential pkcs12 privatekey \
    krb5key principalkey krbextradata apikey accesskey securityanswer challengeanswer recoveryanswer sicherheitsantwort creditcard \
    debitcard cardnumber cardno ccnumber kreditkarte kartennummer kartennr bankaccount kontonummer kontonr bankverbindung routingnumber \
    socialsecurity sozialversicherung versicherungsnummer nationalid svnummer svnr nationalinsurance passportn reisepass steuerid taxid \
    motdepasse contrasena wachtwoord palavrapasse parolachiave paroladordine clavedeacceso losenord adgangskode passord salasana jelszo \
    пароль 密码 パスワード";
/// These mark a secret only as a whole word.
const SECRET_WORDS: &str = "pin userpin pass pw cvv cvc ssn iban mdp senha haslo heslo sifre";
/// These only suggest a secret. Such a column is left out unless it is mapped explicitly, since dropping a harmless
/// value costs less than storing a secret.
const SUSPECT_PARTS: &str = "token hash otp oath recovery accountnumber identifikationsnummer";
const SUSPECT_ENDINGS: &str = "pin seed key clave parola";

/// The name in lower case, without LDAP options (`;lang-de`), spaces or punctuation. `secretar` is removed too, so that
/// "secretary" does not match `secret`, and so is Microsoft 365's name for a blocked sign-in.
fn normalized(name: &str) -> String {
    let name = fold(name.split(';').next().unwrap_or(name));
    name.replace(|letter: char| !letter.is_alphanumeric(), "").replace("secretar", "").replace("blockcredential", "")
}

pub fn is_secret(name: &str) -> bool {
    let (normalized, folded) = (normalized(name), fold(name));
    let mut words = folded.split(|letter: char| !letter.is_alphanumeric()).chain([normalized.as_str()]);
    // 2.5.4.35 is the OID of userPassword.
    normalized == "25435"
        || words.any(|word| SECRET_WORDS.split(' ').any(|secret| secret == word))
        || SECRET_PARTS.split(' ').any(|part| normalized.contains(part))
}

pub fn is_suspect(name: &str) -> bool {
    let normalized = normalized(name);
    SUSPECT_PARTS.split(' ').any(|part| normalized.contains(part))
        || SUSPECT_ENDINGS.split(' ').any(|ending| normalized.ends_with(ending))
}

pub fn looks_secret(value: &str) -> bool {
    looks_like_hash(value)
        || has_password_label(value)
        || ((13..=42).contains(&value.len()) && {
            let compact = value.replace([' ', '-'], "");
            is_card_number(&compact) || is_iban(&compact)
        })
}

/// Whether most values of a column look like passwords that someone chose or generated.
pub fn look_like_passwords<'a>(values: impl Iterator<Item = &'a str>) -> bool {
    let (mut count, mut alike) = (0, 0);
    for value in values {
        count += 1;
        alike += usize::from(looks_like_password(value));
    }
    count > 0 && alike * 4 >= count * 3
}

/// Letters and digits, with a sign that identifiers lack or with many changes between kinds of character.
fn looks_like_password(value: &str) -> bool {
    let has = |is_kind: fn(char) -> bool| value.contains(is_kind);
    let kind = |letter: char| (letter.is_lowercase(), letter.is_uppercase(), letter.is_numeric());
    let changes = value.chars().zip(value.chars().skip(1)).filter(|(one, next)| kind(*one) != kind(*next)).count();
    let is_random =
        has(char::is_uppercase) && changes * 2 >= value.len() && value.len() < 18 && !value.contains(['-', '_', '.']);
    (8..=40).contains(&value.len())
        && !value.contains([' ', '/', '\\', '=', ':', ';', ','])
        && !(value.contains('@') && value.contains('.'))
        && has(char::is_lowercase)
        && has(char::is_numeric)
        && (value.contains(['!', '?', '$', '%', '*', '#', '@', '&', '^']) || is_random)
}

/// Detects text such as `Initial password: …`, which administrators leave in remarks.
fn has_password_label(value: &str) -> bool {
    let is_label = |before: &str| {
        ["password", "passwort", "kennwort"].iter().any(|word| before.trim_end().to_lowercase().ends_with(word))
    };
    value.match_indices([':', '=']).any(|(end, _)| value.get(..end).is_some_and(is_label))
}

/// Detects a password hash by its scheme prefix, such as `{SSHA}` or `$6$`, whatever the attribute is called.
pub fn looks_like_hash(value: &str) -> bool {
    let is_scheme = |scheme: &str, shortest: usize| {
        (shortest..=20).contains(&scheme.len())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    [('{', '}', 3), ('$', '$', 1)].into_iter().any(|(open, close, shortest)| {
        let parts = value.strip_prefix(open).and_then(|rest| rest.split_once(close));
        parts.is_some_and(|(scheme, rest)| is_scheme(scheme, shortest) && !rest.is_empty())
    })
}

/// 13 to 19 digits that have a payment card's prefix and pass the Luhn check.
fn is_card_number(text: &str) -> bool {
    let digits: Option<Vec<u32>> = text.chars().rev().map(|letter| letter.to_digit(10)).collect();
    let weigh = |(position, digit): (usize, &u32)| if position % 2 == 0 { *digit } else { digit * 2 % 10 + digit / 5 };
    let is_issued = text.starts_with(['3', '4', '5', '6'])
        || (text.len() == 16 && ("2221".."2721").contains(&text.get(..4).unwrap_or_default()));
    is_issued
        && digits.is_some_and(|digits| {
            (13..=19).contains(&digits.len()) && digits.iter().enumerate().map(weigh).sum::<u32>() % 10 == 0
        })
}

/// ISO 13616: a country code, two check digits, and a checksum that is 1 modulo 97.
fn is_iban(text: &str) -> bool {
    let Some((head, account)) = text.split_at_checked(4) else { return false };
    let step = |rest: u32, letter: char| {
        letter.to_digit(36).map(|value| (rest * if value < 10 { 10 } else { 100 } + value) % 97)
    };
    matches!(head.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9'])
        && account.len() >= 11
        && account.chars().chain(head.chars()).try_fold(0, step) == Some(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_secrets_from_what_only_resembles_one() {
        for name in [
            "Initial Password",
            "Kreditkarten-Nr.",
            "Card Number",
            "IBAN",
            "PIN code",
            "SV-Nummer",
            "Passw.",
            "National ID",
            "2.5.4.35",
        ] {
            assert!(is_secret(name), "{name}");
        }
        for name in ["Secretary", "Shipping address", "Compass", "Class name", "Libanon"] {
            assert!(!is_secret(name), "{name}");
        }
        for value in [
            "4111 1111 1111 1111",
            "5555-5555-5555-4444",
            "DE89 3704 0044 0532 0130 00",
            "$2y$10$abc",
            "First password: Winter",
        ] {
            assert!(looks_secret(value), "{value}");
        }
        assert!(look_like_passwords(["Winter2031!", "xK9mQ2vT7p", "s3cr3t#one"].into_iter()));
        for value in ["EMP-0012a", "ida2@example.org", "Building12", "0a00000b-0000-0000-0000-00000000000c", "jsmith42"]
        {
            assert!(!looks_like_password(value), "{value}");
        }
        for value in ["4111 1111 1111 1112", "DE88 3704 0044 0532 0130 00", "+49 171 1234567", "$5"] {
            assert!(!looks_secret(value), "{value}");
        }
    }
}
