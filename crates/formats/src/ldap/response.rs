//! Encoding responses. It writes straight into the output, where rasn would copy and sort all members of a group.

use super::{Entry, PAGED_RESULTS, ResultCode, Search};

const INTEGER: u8 = 0x02;
const OCTETS: u8 = 0x04;
const ENUMERATED: u8 = 0x0A;
const SEQUENCE: u8 = 0x30;
const SET: u8 = 0x31;
const ENTRY: u8 = 0x64;
const CONTROLS: u8 = 0xA0;
const RESPONSE_NAME: u8 = 0x8A;
const RESPONSE_VALUE: u8 = 0x8B;
const NOTICE_OF_DISCONNECTION: &str = "1.3.6.1.4.1.1466.20036";

/// Why an operation did not succeed, in words for whoever sets up the client.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub code: ResultCode,
    pub words: String,
}

/// Each is the tag of its response.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReplyKind {
    Bind = 0x61,
    Search = 0x65,
    Modify = 0x67,
    Add = 0x69,
    Delete = 0x6B,
    Rename = 0x6D,
    Compare = 0x6F,
    Extended = 0x78,
}

/// The response that ends a request.
#[derive(Clone, Copy, Debug)]
pub struct Reply {
    pub id: u32,
    pub kind: ReplyKind,
}

impl Failure {
    pub fn new(code: ResultCode, words: impl Into<String>) -> Self {
        Self { code, words: words.into() }
    }

    /// Tells the client why its connection is about to close.
    pub fn write_as_notice(&self, output: &mut Vec<u8>) {
        let name = |output: &mut Vec<u8>| plain(output, RESPONSE_NAME, NOTICE_OF_DISCONNECTION.as_bytes());
        Reply { id: 0, kind: ReplyKind::Extended }.write_with(output, self, name, |_| ());
    }
}

impl Reply {
    pub fn write(self, output: &mut Vec<u8>, outcome: Result<(), Failure>) {
        self.write_with(output, &outcome.err().unwrap_or_else(success), |_| (), |_| ());
    }

    /// The answer of an extended operation.
    pub fn write_value(self, output: &mut Vec<u8>, value: &str) {
        self.write_with(output, &success(), |output| plain(output, RESPONSE_VALUE, value.as_bytes()), |_| ());
    }

    /// The cookie is empty after the last page.
    pub fn write_page_end(self, output: &mut Vec<u8>, cookie: &[u8]) {
        let value = |output: &mut Vec<u8>| {
            number(output, INTEGER, 0);
            plain(output, OCTETS, cookie);
        };
        let control = |output: &mut Vec<u8>| {
            plain(output, OCTETS, PAGED_RESULTS.as_bytes());
            element(output, OCTETS, |output| element(output, SEQUENCE, value));
        };
        let controls = |output: &mut Vec<u8>| element(output, CONTROLS, |output| element(output, SEQUENCE, control));
        self.write_with(output, &success(), |_| (), controls);
    }

    fn write_with(
        self,
        output: &mut Vec<u8>,
        result: &Failure,
        further: impl FnOnce(&mut Vec<u8>),
        controls: impl FnOnce(&mut Vec<u8>),
    ) {
        element(output, SEQUENCE, |output| {
            number(output, INTEGER, self.id);
            element(output, self.kind as u8, |output| {
                number(output, ENUMERATED, result.code as u32);
                plain(output, OCTETS, b"");
                plain(output, OCTETS, result.words.as_bytes());
                further(output);
            });
            controls(output);
        });
    }
}

fn success() -> Failure {
    Failure::new(ResultCode::Success, "")
}

/// One result of the search with this message ID.
pub fn write_entry(output: &mut Vec<u8>, id: u32, search: &Search, name: &str, entry: &impl Entry) {
    let attributes = |output: &mut Vec<u8>| {
        let all = search.attributes.iter().map(|attribute| (attribute, entry.values(*attribute)));
        for (attribute, values) in all.filter(|(_, values)| !values.is_empty()) {
            element(output, SEQUENCE, |output| {
                plain(output, OCTETS, attribute.name().as_bytes());
                let shown = values.iter().filter(|_| !search.types_only);
                element(output, SET, |output| shown.for_each(|value| plain(output, OCTETS, value.as_bytes())));
            });
        }
    };
    element(output, SEQUENCE, |output| {
        number(output, INTEGER, id);
        element(output, ENTRY, |output| {
            plain(output, OCTETS, name.as_bytes());
            element(output, SEQUENCE, attributes);
        });
    });
}

fn element(output: &mut Vec<u8>, tag: u8, content: impl FnOnce(&mut Vec<u8>)) {
    output.extend([tag, 0]);
    let start = output.len();
    content(output);
    let length = output.len() - start;
    let digits = length.to_be_bytes().into_iter().skip(length.leading_zeros() as usize / 8);
    let first = if length < 0x80 { length } else { 0x80 | digits.len() };
    output.splice(start - 1..start, [first as u8].into_iter().chain(digits.filter(|_| length >= 0x80)));
}

fn plain(output: &mut Vec<u8>, tag: u8, content: &[u8]) {
    element(output, tag, |output| output.extend_from_slice(content));
}

/// In as few bytes as leave the first bit clear, which would be a sign.
fn number(output: &mut Vec<u8>, tag: u8, value: u32) {
    let unused = (u64::from(value).leading_zeros() as usize - 1) / 8;
    element(output, tag, |output| output.extend(u64::from(value).to_be_bytes().into_iter().skip(unused)));
}
