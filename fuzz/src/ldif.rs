//! No bytes make the reading of a file panic, from its encoding to its people and groups.
#![no_main]

// By path, since the server's crate would bring the whole database into this build.
#[allow(dead_code, unused_imports, reason = "only the reading is used")]
#[path = "../../server/src/import/mod.rs"]
mod import;
#[allow(dead_code, reason = "only the parsing is used")]
#[path = "../../server/src/stored_hash.rs"]
mod stored_hash;

use std::sync::LazyLock;

use api::imports::Choices;
use domain::model::{Instant, Source};
use domain::{Decision, Directory, Principal, View};

static VIEW: LazyLock<Decision<View>> =
    LazyLock::new(|| View::new(Directory::default(), Principal::Operator, Instant::UNIX_EPOCH));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert!(VIEW.is_ok());
    if let Ok(view) = &*VIEW {
        let choices = Choices { passwords: true, ..Choices::default() };
        import::Reading { view, source: &Source::default(), choices: &choices }.read(bytes);
    }
});
