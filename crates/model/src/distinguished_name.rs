//! Distinguished names (RFC 4514), compared without regard to blanks and case.

use crate::records::contact::name_key;

/// In bytes. Each unit in a name is keyed by the rest of the name, so the cost grows with length times parts.
pub const LENGTH_LIMIT: usize = 4096;
/// Enough for the deepest tree of units, with the entry's own name and its domain.
pub const PART_LIMIT: usize = 80;

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// In lower case.
    pub attribute: String,
    pub value: String,
}

/// The parts from the entry itself up to the root. `None` if the text is no distinguished name, or is past a limit.
pub fn parse(text: &str) -> Option<Vec<Part>> {
    if text.len() > LENGTH_LIMIT {
        return None;
    }
    let mut parts = Vec::new();
    let mut current: Vec<u8> = Vec::new();
    let mut quoted = false;
    let mut rest = text.trim().as_bytes();
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    while let [byte, tail @ ..] = rest {
        rest = tail;
        match (byte, tail) {
            (b'\\', [high, low, tail @ ..]) if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                current.push(u8::try_from(digit(high)? * 16 + digit(low)?).ok()?);
                rest = tail;
            }
            (b'\\', [escaped, tail @ ..]) => {
                current.push(*escaped);
                rest = tail;
            }
            (b'"', _) => quoted = !quoted,
            (b',' | b';', _) if !quoted => parts.push(part(std::mem::take(&mut current))?),
            _ => current.push(*byte),
        }
    }
    if !current.is_empty() {
        parts.push(part(current)?);
    }
    Some(parts).filter(|parts| parts.len() <= PART_LIMIT)
}

fn part(bytes: Vec<u8>) -> Option<Part> {
    let text = String::from_utf8(bytes).ok()?;
    let (attribute, value) = text.split_once('=')?;
    Some(Part {
        attribute: attribute.trim().to_lowercase(),
        value: value.split_whitespace().collect::<Vec<_>>().join(" "),
    })
}

/// A normalized form that is equal for all spellings of one name.
pub fn key(parts: &[Part]) -> String {
    let spell =
        |part: &Part| format!("{}={}", part.attribute, name_key(&part.value).replace('\\', "\\\\").replace(',', "\\,"));
    parts.iter().map(spell).collect::<Vec<_>>().join(",")
}

/// A value as it is written in a name.
pub fn escaped(value: &str) -> String {
    let mut written = String::with_capacity(value.len());
    for (at, letter) in value.char_indices() {
        let is_at_edge = (at == 0 && " #".contains(letter)) || (at + 1 == value.len() && letter == ' ');
        written.extend((is_at_edge || "\"+,;<=>\\".contains(letter)).then_some('\\'));
        written.push(letter);
    }
    written
}

/// The key of a name as it is written. `None` if that is no distinguished name.
pub fn key_of(text: &str) -> Option<String> {
    parse(text).map(|parts| key(&parts))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_name_share_a_key() {
        let key_of = |text| key(&parse(text).unwrap());
        assert_eq!(key_of("OU=Sales\\, M\\C3\\BCnchen , DC=Test"), "ou=sales\\, mu\u{308}nchen,dc=test");
        assert_eq!(key_of("ou = \"sales, münchen\",dc=test"), key_of("OU=Sales\\2C München,DC=Test"));
        assert_eq!(parse("no name"), None);
    }
}
