//! Building and taking apart distinguished names. Values are always escaped, so a comma in one stays text.

use ldap3::dn_escape;
use model::distinguished_name::{self, Part};

pub(super) fn parts(name: &str) -> Vec<Part> {
    distinguished_name::parse(name).unwrap_or_default()
}

pub(super) fn is_same(first: &str, second: &str) -> bool {
    distinguished_name::key(&parts(first)) == distinguished_name::key(&parts(second))
}

pub(super) fn relative(attribute: &str, value: &str) -> String {
    format!("{attribute}={}", dn_escape(value))
}

/// The first part as it is written, and the name of the parent.
pub(super) fn split(name: &str) -> (&str, &str) {
    let mut is_escaped = false;
    let is_separator = |letter: char| {
        let found = letter == ',' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        found
    };
    name.split_once(is_separator).unwrap_or((name, ""))
}

/// The containers between `base` and the entry, the outermost first. `None` if it does not lie below `base`.
pub(super) fn place_below(name: &str, base: &str) -> Option<Vec<String>> {
    let (name, base) = (parts(name), parts(base));
    let (own, rest) = name.split_at_checked(name.len().checked_sub(base.len())?)?;
    let is_below = !own.is_empty() && distinguished_name::key(rest) == distinguished_name::key(&base);
    is_below.then(|| own.iter().skip(1).rev().map(|part| part.value.clone()).collect())
}

pub(super) fn container(base: &str, place: &[String]) -> String {
    place.iter().fold(base.to_owned(), |parent, unit| format!("{},{parent}", relative("ou", unit)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_plus_signs_and_case_do_not_confuse_a_name() {
        let place = ["R+D, Nord".to_owned(), "#1\\".to_owned()];
        let name = format!("{},{}", relative("cn", "Müller, Anna"), container("DC=Example, DC=org", &place));
        assert_eq!(place_below(&name, "dc=example,dc=ORG").unwrap(), place);
        assert_eq!(place_below(&name, "dc=other,dc=org"), None);
        assert_eq!(split(r"CN=M\, A\\,OU=x,DC=y"), (r"CN=M\, A\\", "OU=x,DC=y"));
        assert!(is_same(r"CN=a\+b\, c,DC=y", r"cn=A\2Bb\2C C, dc=Y"));
    }
}
