//! Decodes a file's bytes to text, whatever encoding it was saved in.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Drops a byte-order mark and converts UTF-16 to UTF-8, so that callers can search the bytes for ASCII characters.
pub fn ascii_compatible(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (encoding, body) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, length)), _) => (encoding, bytes.get(length..).unwrap_or_default()),
        // Without a byte-order mark, UTF-16 shows in the zero byte of the first character.
        (None, [1..=255, 0, ..]) => (UTF_16LE, bytes),
        (None, [0, 1..=255, ..]) => (UTF_16BE, bytes),
        (None, _) => (UTF_8, bytes),
    };
    if encoding == UTF_8 {
        return Cow::Borrowed(body);
    }
    Cow::Owned(encoding.decode_without_bom_handling(body).0.into_owned().into_bytes())
}

/// Guesses the code page of the lines that are not valid UTF-8. `None` if all lines are.
pub fn legacy_encoding<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Option<&'static Encoding> {
    let mut legacy = lines.filter(|line| std::str::from_utf8(line).is_err()).peekable();
    legacy.peek()?;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in legacy {
        detector.feed(line, false);
        detector.feed(b"\n", false);
    }
    detector.feed(b"", true);
    Some(detector.guess(None, Utf8Detection::Deny))
}

pub fn decode<'a>(line: &'a [u8], legacy: Option<&'static Encoding>) -> Cow<'a, str> {
    match std::str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        // One stray byte must not garble the accents around it.
        Err(_) if is_mostly_utf8(line) => line
            .utf8_chunks()
            .flat_map(|chunk| {
                [Cow::Borrowed(chunk.valid()), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            })
            .collect::<String>()
            .into(),
        Err(_) => legacy.unwrap_or(UTF_8).decode_without_bom_handling(line).0,
    }
}

fn is_mostly_utf8(line: &[u8]) -> bool {
    let accents =
        line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii()).count();
    accents >= line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// Decodes a whole file, detecting its encoding.
pub fn decode_text(bytes: &[u8]) -> String {
    let bytes = ascii_compatible(bytes);
    decode(&bytes, legacy_encoding([&*bytes].into_iter())).into_owned()
}

/// Truncates a value for display.
pub fn truncated(value: &str) -> String {
    const SHOWN: usize = 60;
    value
        .char_indices()
        .nth(SHOWN)
        .and_then(|(end, _)| value.get(..end))
        .map_or_else(|| value.to_owned(), |start| format!("{start}…"))
}
