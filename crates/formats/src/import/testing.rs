//! Reading files in tests, and asking what the feed says.

use api::imports::Choices;
use model::check::Checker;
use model::records::{Configuration, Instant, Source, TenantId, UnitId};
use serde_json::{Value, json};

use super::{Feed, FeedPerson, Lookup, ReadContext};

pub fn now() -> Instant {
    "2030-03-01T09:00:00Z".parse().unwrap()
}

/// What a file is read with. The default is the first import into an empty directory.
#[derive(Default)]
pub struct Import {
    pub choices: Choices,
    pub source: Source,
    /// The keys of the people whom the source has imported before.
    pub known_keys: &'static [&'static str],
}

impl Lookup for Import {
    fn has_person(&self, key: &str) -> bool {
        self.known_keys.contains(&key)
    }

    fn names_person(&self, text: &str) -> bool {
        self.has_person(text)
    }

    fn has_unit(&self, _: &UnitId) -> bool {
        false
    }

    fn tenant_named(&self, _: &str) -> Option<TenantId> {
        None
    }
}

impl Import {
    pub fn choosing(choices: Value) -> Self {
        Self { choices: serde_json::from_value(choices).unwrap(), ..Self::default() }
    }

    /// The feed, or the English message with which the whole file is refused.
    pub fn read(&self, file: impl AsRef<[u8]>) -> Result<Feed, String> {
        let configuration = &Configuration::default();
        let reading =
            ReadContext { directory: self, configuration, now: now(), source: &self.source, choices: &self.choices };
        reading.read(file.as_ref()).feed.map_err(|words| words.english)
    }

    #[track_caller]
    pub fn assert_refused(&self, file: impl AsRef<[u8]>, cause: &str) {
        let message = self.read(file).err();
        assert!(message.as_ref().is_some_and(|message| message.contains(cause)), "expected “{cause}”, got {message:?}");
    }
}

#[track_caller]
pub fn read(file: impl AsRef<[u8]>) -> Feed {
    Import::default().read(file).unwrap()
}

#[track_caller]
pub fn assert_refused(file: impl AsRef<[u8]>, cause: &str) {
    Import::default().assert_refused(file, cause);
}

impl Feed {
    /// The people, after checking that no row is rejected and that each person's fields are valid.
    #[track_caller]
    pub(super) fn accepted(&self) -> &[FeedPerson] {
        self.assert_rejected(&[]);
        let configuration = Configuration::default();
        for person in &self.people {
            let mut checker = Checker::new(&configuration, now());
            person.details.clone().check_for_source(&mut checker);
            assert_eq!(checker.finish(), Ok(()), "{person:?}");
        }
        &self.people
    }

    /// Checks the line and part of the reason of every rejected row, including people with a `fault`.
    #[track_caller]
    pub(super) fn assert_rejected(&self, expected: &[(usize, &str)]) {
        let faults = self.people.iter().filter_map(|person| Some((person.line, &person.fault.as_ref()?.english)));
        let mut found: Vec<(usize, &String)> =
            self.rejected.iter().map(|rejection| (rejection.line, &rejection.reason.english)).chain(faults).collect();
        found.sort();
        let fits = found.iter().zip(expected).all(|(found, (line, cause))| found.0 == *line && found.1.contains(cause));
        assert!(fits && found.len() == expected.len(), "{found:#?}");
    }

    /// The people without their line numbers, for comparing two files.
    #[track_caller]
    pub(super) fn content(&self) -> Vec<FeedPerson> {
        self.accepted().iter().map(|person| FeedPerson { line: 0, ..person.clone() }).collect()
    }
}

impl FeedPerson {
    pub(super) fn is_closed(&self) -> bool {
        self.closed_from.is_some_and(|instant| instant <= now()) || self.details.has_left_by(now().date_naive())
    }

    pub(super) fn extensions(&self) -> Value {
        json!(self.details.extensions)
    }
}
