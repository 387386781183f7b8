//! Checks that no input makes the import's file reader panic, from decoding to people and groups.
#![no_main]

use api::imports::Choices;
use formats::import::{Lookup, ReadContext};
use model::records::{Configuration, Instant, Source, TenantId, UnitId};

/// It knows the people and roles of the seeds, without which no table would be read as assignments.
struct Directory;

impl Lookup for Directory {
    fn has_person(&self, _: &str) -> bool {
        false
    }

    fn has_unit(&self, _: &UnitId) -> bool {
        false
    }

    fn tenant_named(&self, _: &str) -> Option<TenantId> {
        None
    }

    fn names_person(&self, text: &str) -> bool {
        text.starts_with("known")
    }

    fn names_role(&self, text: &str) -> bool {
        text.starts_with("erp")
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reading = ReadContext {
        directory: &Directory,
        configuration: &Configuration::default(),
        now: Instant::UNIX_EPOCH,
        source: &Source::default(),
        choices: &Choices { passwords: true, ..Choices::default() },
    };
    reading.read(bytes);
});
