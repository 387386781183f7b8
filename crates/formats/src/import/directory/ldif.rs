//! Parses LDIF (RFC 2849), and tolerates the deviations of real tools and editors.

use std::borrow::Cow;

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::attributes::{is_binary, is_well_known};
use crate::import::messages::{self, Message};
use crate::import::{ROW_LIMIT, Rejection, text};

const DETECTION_LINES: usize = 50;
const SHORTEST_FOLDED_LINE: usize = 60;
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

#[derive(Debug, Default, PartialEq)]
pub struct Document {
    pub entries: Vec<Entry>,
    /// The code page that was guessed for text that is not UTF-8.
    pub guessed_encoding: Option<&'static str>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Entry {
    pub line: usize,
    pub name: String,
    /// Names are in lower case, with their options (`cn;lang-de`).
    pub attributes: Vec<(String, Content)>,
    /// The first error in the entry. Its other lines are still read, to find out which person it describes.
    pub fault: Option<Rejection>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Text(String),
    Binary(Vec<u8>),
    /// A value given by URL (`name:< URL`). It is never fetched, so that an import cannot be used to read other files.
    Url,
}

impl Entry {
    pub fn texts<'a>(&'a self, wanted: &'a str) -> impl Iterator<Item = &'a str> {
        self.attributes.iter().filter_map(move |(name, content)| match content {
            Content::Text(text) if name == wanted && !text.is_empty() => Some(text.as_str()),
            _ => None,
        })
    }

    fn fail(&mut self, line: usize, reason: Message) {
        self.fault.get_or_insert(Rejection { line, subject: String::new(), reason });
    }
}

/// Looks past the first line, so that a file with a stray line above its first entry is still read as LDIF and that
/// line is reported.
pub fn is_ldif(bytes: &[u8]) -> bool {
    lines_of(bytes)
        .filter(|line| !line.trim_ascii().is_empty() && !line.starts_with(b"#"))
        .take(DETECTION_LINES)
        .any(starts_entry)
}

fn lines_of(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|byte| b"\r\n".contains(byte))
}

fn starts_entry(line: &[u8]) -> bool {
    line.trim_ascii_start()
        .split_at_checked(2)
        .is_some_and(|(name, rest)| name.eq_ignore_ascii_case(b"dn") && rest.trim_ascii_start().starts_with(b":"))
}

pub fn parse(bytes: &[u8]) -> Result<Document, Message> {
    if lines_of(bytes).filter(|line| starts_entry(line)).nth(ROW_LIMIT).is_some() {
        return Err(messages::too_many_rows(ROW_LIMIT));
    }
    // Unfolding comes before decoding, since a fold may cut a character in two.
    let mut lines = unfold(bytes);
    lines.retain(|(_, line)| !line.starts_with(b"#"));
    let legacy = text::legacy_encoding(lines.iter().map(|(_, line)| &**line));

    let mut reader = Reader::default();
    for (number, line) in &lines {
        reader.read(*number, text::decode(line, legacy).trim_start_matches('\u{FEFF}').trim())?;
    }
    if !reader.saw_name {
        return Err(messages::not_ldif());
    }
    reader.entries.extend(reader.open);
    Ok(Document { entries: reader.entries, guessed_encoding: legacy.map(|encoding| encoding.name()) })
}

/// Logical lines, each with the number of the line on which it starts.
fn unfold(bytes: &[u8]) -> Vec<(usize, Cow<'_, [u8]>)> {
    let separator = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut lines: Vec<(usize, Cow<'_, [u8]>)> = Vec::new();
    for (index, mut line) in bytes.split(|byte| *byte == separator).enumerate() {
        // 0x1A is the end-of-file mark that some Windows tools append.
        while let [rest @ .., b'\r' | 0x1A] = line {
            line = rest;
        }
        match (line, lines.last_mut()) {
            ([b' ' | b'\t', rest @ ..], Some((_, previous)))
                if !previous.trim_ascii().is_empty() && !is_indented_by_mistake(previous, rest) =>
            {
                previous.to_mut().extend_from_slice(rest)
            }
            _ => lines.push((index + 1, Cow::Borrowed(line))),
        }
    }
    lines
}

/// Tools fold only long lines, so an indented `mail: …` after a short line is a new attribute, not a continuation.
fn is_indented_by_mistake(previous: &[u8], rest: &[u8]) -> bool {
    let starts_attribute = || {
        String::from_utf8_lossy(rest)
            .split_once(": ")
            .is_some_and(|(name, _)| is_well_known(&name.trim().to_lowercase()))
    };
    previous.len() < SHORTEST_FOLDED_LINE && !previous.starts_with(b"#") && starts_attribute()
}

#[derive(Default)]
struct Reader {
    entries: Vec<Entry>,
    open: Option<Entry>,
    saw_name: bool,
}

impl Reader {
    fn read(&mut self, line: usize, text: &str) -> Result<(), Message> {
        if text.is_empty() {
            self.entries.extend(self.open.take());
            return Ok(());
        }
        match (attribute(text), &mut self.open) {
            // A `dn:` line starts a new entry even if the empty line before it is missing.
            (Ok((name, content)), _) if name == "dn" => {
                self.saw_name = true;
                let mut entry = Entry { line, ..Entry::default() };
                match content {
                    Content::Text(name) => entry.name = name,
                    _ => entry.fail(line, messages::name_not_text()),
                }
                self.entries.extend(self.open.replace(entry));
            }
            (Ok((name, Content::Text(change))), Some(entry)) if name == "changetype" => {
                if !change.eq_ignore_ascii_case("add") {
                    entry.fail(line, messages::change_record(&change));
                }
            }
            (Ok(attribute), Some(entry)) => entry.attributes.push(attribute),
            (Err(reason), Some(entry)) => entry.fail(line, reason),
            (Ok((name, Content::Text(value))), None)
                if ["version", "search", "result", "ref", "control", "pagedresults"].contains(&name.as_str()) =>
            {
                return check_framing(line, &name, &value);
            }
            (stray, None) => {
                let fragment = Entry { line, attributes: stray.into_iter().collect(), ..Entry::default() };
                self.open.insert(fragment).fail(line, messages::entry_without_name());
            }
        }
        Ok(())
    }
}

/// Checks the lines outside entries: the version, and the search result that `ldapsearch` appends.
fn check_framing(line: usize, name: &str, value: &str) -> Result<(), Message> {
    match name {
        "version" if value != "1" => Err(messages::unknown_ldif_version(line, value)),
        "result" if !value.starts_with('0') => Err(messages::incomplete_search(line, value)),
        _ => Ok(()),
    }
}

/// Parses one `name: value` line. The error never quotes the value, which may be a password.
fn attribute(text: &str) -> Result<(String, Content), Message> {
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_.;=*".contains(letter))
    };
    let (name, rest) =
        text.split_once(':').filter(|(name, _)| is_name(name.trim_end())).ok_or_else(messages::not_an_attribute)?;
    let name = name.trim_end().to_ascii_lowercase();
    let content = if let Some(encoded) = rest.strip_prefix(':') {
        let bytes =
            BASE64.decode(encoded.split_whitespace().collect::<String>()).map_err(|_| messages::not_base64(&name))?;
        match String::from_utf8(bytes) {
            Ok(text) if !is_binary(&name) => Content::Text(text.trim().to_owned()),
            Ok(text) => Content::Binary(text.into_bytes()),
            // Some exporters put text in a legacy code page into base64, instead of UTF-8.
            Err(error) if is_well_known(&name) => {
                Content::Text(text::decode(error.as_bytes(), Some(encoding_rs::WINDOWS_1252)).trim().to_owned())
            }
            Err(error) => Content::Binary(error.into_bytes()),
        }
    } else if rest.starts_with('<') {
        Content::Url
    } else {
        Content::Text(rest.trim().to_owned())
    };
    Ok((name, content))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn only_entry(text: &[u8]) -> Entry {
        let mut entries = parse(text).unwrap().entries;
        assert_eq!(entries.len(), 1);
        entries.remove(0)
    }

    #[test]
    fn reads_folds_comments_and_base64() {
        let entry = only_entry(b"version: 1\n# a folded\n comment\ndn: uid=a,\n dc=test\n# inside\nSN:: IE3DvGxsZXIg\ncn: M\xC3\n \xBCller\n");
        assert_eq!((entry.line, entry.name.as_str(), &entry.fault), (4, "uid=a,dc=test", &None));
        assert_eq!(entry.texts("sn").chain(entry.texts("cn")).collect::<Vec<_>>(), ["Müller", "Müller"]);
    }

    #[test]
    fn a_fault_names_its_line_and_spares_the_next_entry() {
        let entries = parse(b"dn: uid=a\nhunter2\nuid: a\n \ndn: uid=b\nuid: b\n").unwrap().entries;
        let fault = entries[0].fault.as_ref().unwrap();
        assert_eq!(fault.line, 2);
        assert!(!fault.reason.english.contains("hunter2"));
        assert_eq!(entries[0].texts("uid").collect::<Vec<_>>(), ["a"]);
        assert_eq!((entries[1].line, &entries[1].fault), (5, &None));
    }

    #[test]
    fn never_follows_a_url() {
        assert_eq!(
            only_entry(b"dn: uid=a\ndescription:< file:///tmp/notes\n").attributes,
            [("description".into(), Content::Url)]
        );
    }

    #[test]
    fn refuses_what_is_not_a_whole_ldif_file() {
        assert!(!is_ldif(b"dn,mail\nuid=a,anna@example.org\n") && is_ldif(b"# comment\nversion: 1\r\rDN : uid=a"));
        assert_eq!(
            parse(b"dn: uid=a\n\nsearch: 2\nresult: 4 Size limit exceeded\n"),
            Err(messages::incomplete_search(4, "4 Size limit exceeded"))
        );
        assert_eq!(only_entry(b"dn: uid=a\n\nsearch: 2\nresult: 0 Success\n").fault, None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2849), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_value_survives_any_folding_and_line_ending(
            value in "[a-zäß€:#<][a-zäß€:#< ]{0,60}[a-z]",
            width in 4_usize..40,
            encoded: bool,
            ending in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        ) {
            let line = if encoded { format!("cn:: {}", BASE64.encode(&value)) } else { format!("cn: {value}") };
            let folded = line.as_bytes().chunks(width).collect::<Vec<_>>().join(format!("{ending} ").as_bytes());
            let entry = only_entry(&[format!("dn: uid=a{ending}").as_bytes(), &folded].concat());
            prop_assert_eq!(entry.texts("cn").collect::<Vec<_>>(), [value.as_str()]);
        }

        #[test]
        fn any_bytes_give_entries_in_line_order(noise: Vec<u8>) {
            if let Ok(document) = parse(&[b"dn: uid=a\n".as_slice(), &noise].concat()) {
                prop_assert!(document.entries.is_sorted_by_key(|entry| entry.line));
                prop_assert_eq!(document.entries[0].line, 1);
            }
        }
    }
}
