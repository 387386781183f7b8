//! Checks that no input makes the import's file reader panic, from decoding to people and groups.
#![no_main]

use api::imports::Choices;
use formats::import::{EmptyDirectory, ReadContext};
use model::records::{Configuration, Instant, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reading = ReadContext {
        directory: &EmptyDirectory,
        configuration: &Configuration::default(),
        now: Instant::UNIX_EPOCH,
        source: &Source::default(),
        choices: &Choices { passwords: true, ..Choices::default() },
    };
    reading.read(bytes);
});
