//! Checks that no bytes make the decoding of an LDAP request, or its filter, panic or hang.
#![no_main]

use formats::ldap::{Attribute, Entry, Operation, Request, message_length};

struct Anything;

impl Entry for Anything {
    fn values(&self, _: Attribute) -> Vec<String> {
        ["Müller", "1000", "20300301090000Z", "cn=a,dc=b"].map(str::to_owned).into()
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let message = message_length(bytes).ok().flatten().and_then(|length| bytes.get(..length));
    match message.and_then(|message| Request::decode(message).ok()).map(|request| request.operation) {
        Some(Operation::Search(search)) => _ = search.filter.test(&Anything),
        Some(Operation::Compare { filter, .. }) => _ = filter.test(&Anything),
        _ => {}
    }
});
