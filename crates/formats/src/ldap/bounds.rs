//! Checking the size and the depth of a message, before the decoder spends memory and stack on it.

use super::{Failure, ResultCode};

/// In bytes.
pub const MESSAGE_LIMIT: usize = 64 * 1024;
/// The envelope takes up to five of these levels, and the filter the rest.
const DEPTH_LIMIT: usize = 32;
const ELEMENT_LIMIT: usize = 2000;
const SEQUENCE: u8 = 0x30;
const CONSTRUCTED: u8 = 0x20;

pub(super) fn malformed() -> Failure {
    Failure::new(ResultCode::ProtocolError, "This is no LDAP request.")
}

/// The lengths of an element's head and of its content. `None` if the head is not complete yet.
fn head(bytes: &[u8]) -> Result<Option<(usize, usize)>, Failure> {
    let [tag, first, rest @ ..] = bytes else { return Ok(None) };
    // LDAP has neither tags of several bytes nor indefinite lengths.
    if tag & 0x1F == 0x1F || *first == 0x80 || *first > 0x84 {
        return Err(malformed());
    } else if *first < 0x80 {
        return Ok(Some((2, usize::from(*first))));
    }
    let digits = rest.get(..usize::from(first & 0x7F));
    Ok(digits.map(|digits| (2 + digits.len(), digits.iter().fold(0, |sum, digit| sum << 8 | usize::from(*digit)))))
}

/// The length of the message that begins here, once all of it has arrived.
pub fn message_length(bytes: &[u8]) -> Result<Option<usize>, Failure> {
    if bytes.first().is_some_and(|tag| *tag != SEQUENCE) {
        return Err(malformed());
    }
    match head(bytes)?.map(|(head, content)| head.saturating_add(content)) {
        Some(length) if length > MESSAGE_LIMIT => {
            Err(Failure::new(ResultCode::ProtocolError, format!("A request has at most {MESSAGE_LIMIT} bytes.")))
        }
        length => Ok(length.filter(|length| *length <= bytes.len())),
    }
}

pub(super) fn check_structure(message: &[u8]) -> Result<(), Failure> {
    // Where each element that is still open ends.
    let (mut ends, mut at, mut elements) = (vec![message.len()], 0, 0);
    while let Some(&end) = ends.last() {
        let Some(rest @ [tag, ..]) = message.get(at..end) else {
            ends.pop();
            continue;
        };
        let fits = |(head, content): &(usize, usize)| *content <= rest.len() - head;
        let (head, content) = head(rest)?.filter(fits).ok_or_else(malformed)?;
        if tag & CONSTRUCTED == 0 {
            at += head + content;
        } else {
            at += head;
            ends.push(at + content);
        }
        elements += 1;
        if ends.len() > DEPTH_LIMIT || elements > ELEMENT_LIMIT {
            return Err(Failure::new(ResultCode::ProtocolError, "The filter is too deep or has too many parts."));
        }
    }
    Ok(())
}
