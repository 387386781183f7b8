//! Finding the realms in a JSON text, and the line on which each of their parts starts.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::import::messages::{self, Message};

/// One realm's object from one file. Its values are parsed only when needed, so that users never are in memory all at once.
pub struct Part<'a> {
    fields: BTreeMap<String, &'a RawValue>,
    file: &'a str,
    /// An offset in the file, and its line. Parts are mostly asked for in order, so counting goes on from there.
    counted: Cell<(usize, usize)>,
}

fn has_key(bytes: &[u8], key: &str, openers: &[u8]) -> bool {
    let follows = |rest: &[u8]| {
        let value = rest.trim_ascii_start().strip_prefix(b":").map(<[u8]>::trim_ascii_start);
        value.and_then(<[u8]>::first).is_some_and(|first| openers.contains(first))
    };
    let mut pieces = bytes.split(|byte| *byte == b'"');
    while pieces.any(|piece| piece == key.as_bytes()) {
        // A piece ends before the next quotation mark, so a text value is a colon with nothing behind it.
        if pieces.next().is_some_and(|rest| follows(rest) || (openers == b"\"" && rest.trim_ascii() == b":")) {
            return true;
        }
    }
    false
}

/// Where the JSON begins. A comment or a Markdown fence can stand above it.
fn start_of_json(bytes: &[u8]) -> Option<usize> {
    let mut offset = if bytes.starts_with("\u{FEFF}".as_bytes()) { "\u{FEFF}".len() } else { 0 };
    for line in bytes.get(offset..)?.split_inclusive(|byte| *byte == b'\n') {
        match line.trim_ascii_start() {
            [b'{' | b'[', ..] => return Some(offset),
            [] | [b'#' | b'`', ..] | [b'/', b'/', ..] => offset += line.len(),
            _ => break,
        }
    }
    None
}

/// Whether one of the first lines opens a JSON list or object under a name, as no table's does.
pub fn is_indented_json(bytes: &[u8]) -> bool {
    let mut lines = bytes.split(|byte| *byte == b'\n').take(50).map(<[u8]>::trim_ascii);
    let opens = |line: &[u8]| {
        let name =
            line.strip_suffix(b"{").or(line.strip_suffix(b"[")).and_then(|it| it.trim_ascii().strip_suffix(b":"));
        name.is_some_and(|name| matches!(name.trim_ascii(), [b'"', .., b'"']))
    };
    // Within a cell of a table, the quotation marks would be doubled.
    lines.any(|line| opens(line) && !line.starts_with(b"\"\""))
}

/// It looks at names only, so that a file which is cut off gets the right message.
pub fn is_realm(bytes: &[u8]) -> bool {
    let bytes = start_of_json(bytes).and_then(|start| bytes.get(start..)).unwrap_or_default().trim_ascii_start();
    let opening = bytes.strip_prefix(b"[").map_or(bytes, <[u8]>::trim_ascii_start);
    let has = |key: &str, opener: &[u8]| has_key(bytes, key, opener);
    opening.starts_with(b"{")
        && (has("users", b"[")
            || (has("realm", b"\"") && (has("clients", b"[") || has("roles", b"{") || has("groups", b"["))))
}

/// The text can be several files, one after the other. Each holds one realm, or a list of them.
pub fn parts(mut text: &str) -> Result<Vec<Part<'_>>, Message> {
    const LIMIT: usize = 100_000;
    let (mut parts, is_blank) =
        (Vec::new(), |letter: char| letter.is_whitespace() || "\u{FEFF}\u{1A}`".contains(letter));
    while !text.trim_start_matches(is_blank).is_empty() {
        let start = start_of_json(text.as_bytes()).and_then(|start| text.get(start..)).unwrap_or(text);
        let start = start.trim_start_matches(is_blank);
        let file = if parts.is_empty() { text } else { start };
        let broken = |error: serde_json::Error| messages::broken_json(error.line());
        let whole = <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(start)).map_err(broken)?;
        let is_list = whole.get().starts_with('[');
        for realm in if is_list { items(whole, "realm", LIMIT)? } else { vec![whole] } {
            let fields = serde_json::from_str(realm.get()).map_err(|_| messages::wrong_shape("realm"))?;
            parts.push(Part { fields, file, counted: Cell::new((0, 1)) });
        }
        if parts.len() > LIMIT {
            return Err(messages::realm_too_large());
        }
        text = start.get(whole.get().len()..).unwrap_or_default();
    }
    Ok(parts)
}

/// The items of a list, which is counted before anything is kept of it.
pub fn items<'a>(list: &'a RawValue, name: &str, limit: usize) -> Result<Vec<&'a RawValue>, Message> {
    let wrong = |_| messages::wrong_shape(name);
    let counted: Option<Vec<serde::de::IgnoredAny>> = serde_json::from_str(list.get()).map_err(wrong)?;
    match counted {
        None => Ok(Vec::new()),
        Some(counted) if counted.len() > limit => Err(messages::too_many_rows(limit)),
        Some(_) => serde_json::from_str(list.get()).map_err(wrong),
    }
}

/// `None` for anything but an object of a bearable size. Parsed JSON takes many times its length in memory.
pub fn object(raw: &RawValue) -> Option<Value> {
    const SIZE_LIMIT: usize = 16 << 20;
    (raw.get().len() <= SIZE_LIMIT).then(|| serde_json::from_str(raw.get()).ok()).flatten().filter(Value::is_object)
}

impl<'a> Part<'a> {
    pub fn realm(&self) -> String {
        self.raw("realm").and_then(|name| serde_json::from_str(name.get()).ok()).unwrap_or_default()
    }

    pub fn raw(&self, name: &str) -> Option<&'a RawValue> {
        self.fields.get(name).copied().filter(|raw| raw.get() != "null")
    }

    pub fn list(&self, name: &str, limit: usize) -> Result<Vec<&'a RawValue>, Message> {
        self.raw(name).map_or(Ok(Vec::new()), |list| items(list, name, limit))
    }

    /// Whether it is a list with something in it.
    pub fn has_any(&self, name: &str) -> bool {
        let rest = self.raw(name).and_then(|raw| raw.get().strip_prefix('['));
        rest.is_some_and(|rest| !rest.trim_start().starts_with(']'))
    }

    /// Whether it is one of the further files, which Keycloak fills with users only.
    pub fn has_only_users(&self) -> bool {
        self.fields.keys().all(|name| ["realm", "users", "federatedUsers"].contains(&name.as_str()))
    }

    pub fn line_of(&self, raw: &RawValue) -> usize {
        let offset = raw.get().as_ptr().addr().saturating_sub(self.file.as_ptr().addr());
        let (from, line) = Some(self.counted.get()).filter(|(from, _)| *from <= offset).unwrap_or((0, 1));
        let line = line + self.file.get(from..offset).map_or(0, |between| between.matches('\n').count());
        self.counted.set((offset, line));
        line
    }
}

/// Reading values as tolerantly as Keycloak does, where a missing value and `null` are alike.
pub trait Fields {
    fn text(&self, name: &str) -> &str;
    fn flag(&self, name: &str) -> Option<bool>;
    fn list(&self, name: &str) -> &[Value];
    fn entries(&self, name: &str) -> impl Iterator<Item = (&String, &Value)>;
}

impl Fields for Value {
    fn text(&self, name: &str) -> &str {
        self.get(name).and_then(Value::as_str).unwrap_or_default().trim()
    }

    fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).and_then(|value| value.as_bool().or_else(|| value.as_str()?.parse().ok()))
    }

    fn list(&self, name: &str) -> &[Value] {
        self.get(name).map_or(&[], as_list)
    }

    fn entries(&self, name: &str) -> impl Iterator<Item = (&String, &Value)> {
        self.get(name).and_then(Value::as_object).into_iter().flatten()
    }
}

/// Older versions write a single value where newer ones write a list.
pub fn as_list(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        single => std::slice::from_ref(single),
    }
}

pub fn texts(values: &[Value]) -> impl Iterator<Item = &str> {
    values.iter().filter_map(Value::as_str).map(str::trim).filter(|text| !text.is_empty())
}
