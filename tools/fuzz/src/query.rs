//! Checks that no text makes the query parser panic, and that an accepted query parses back the same after printing.
#![no_main]

use std::sync::LazyLock;

use model::query::{Purpose, QUERY_LIMIT, Vocabulary, parse, suggest};
use model::records::Configuration;

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::new(Purpose::Search, &Configuration::default()));

libfuzzer_sys::fuzz_target!(|text: &str| {
    suggest(text, &VOCABULARY);
    if let Ok(query) = parse(text, &VOCABULARY) {
        let printed = query.to_string();
        if printed.chars().count() <= QUERY_LIMIT {
            assert_eq!(parse(&printed, &VOCABULARY), Ok(query), "{printed}");
        }
    }
});
