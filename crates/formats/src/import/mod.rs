//! Reads a file of any supported format into a [`Feed`], which is what the import service applies.

mod corrections;
mod dates;
mod days;
mod directory;
mod duplicates;
mod feed;
mod fields;
pub mod messages;
mod names;
mod realm;
mod sensitive;
mod status_words;
mod table;
#[cfg(test)]
mod testing;
mod text;
mod words;

use api::imports::{Choices, Layout};
use chrono::NaiveDate;
use corrections::Corrections;
pub use directory::{OwnEntries, OwnEntry};
use encoding_rs::Encoding;
pub use feed::*;
use messages::Message;
use model::records::{Configuration, Instant, Source, TenantId, UnitId};
pub use names::complete_names;
pub use table::is_last_day;
pub use text::decode_text;

pub const FILE_SIZE_LIMIT: u64 = 1 << 30;
pub const ROW_LIMIT: usize = 2_000_000;
/// How many values of each column a layout shows.
const SAMPLE_COUNT: usize = 3;

/// The questions that reading a file has to ask of the directory. Answers are for the source that the file belongs to.
pub trait Lookup {
    /// Whether the source has imported a person with this key before.
    fn has_person(&self, key: &str) -> bool;
    /// Whether a unit has this ID. A unit that was created as the source's home does not count.
    fn has_unit(&self, id: &UnitId) -> bool;
    fn tenant_named(&self, name: &str) -> Option<TenantId>;
    /// Whether anyone has this sign-in name, LMID or key, in any source.
    fn names_person(&self, _: &str) -> bool {
        false
    }
    /// That person's first and last name.
    fn names_of(&self, _: &str) -> Option<[String; 2]> {
        None
    }
    /// Whether the source has supplied anyone.
    fn has_people(&self) -> bool {
        false
    }
    /// Whether any role has a parameter of this name.
    fn names_parameter(&self, _: &str) -> bool {
        false
    }
    fn names_role(&self, _: &str) -> bool {
        false
    }
    /// Whether the source has delivered this extension for its people.
    fn delivers_extension(&self, _: &str) -> bool {
        false
    }
    /// What Rolebook itself has written to the directory that is being read.
    fn own_entries(&self) -> Option<&OwnEntries> {
        None
    }
    fn start_of(&self, day: NaiveDate) -> Instant {
        day.and_time(chrono::NaiveTime::MIN).and_utc()
    }
    /// The day of an instant in the deployment's time zone.
    fn day_of(&self, instant: Instant) -> NaiveDate {
        instant.date_naive()
    }
}

/// The context in which a file is read: the directory, the source, and the options of this import.
pub struct ReadContext<'a> {
    pub directory: &'a dyn Lookup,
    pub configuration: &'a Configuration,
    pub now: Instant,
    pub source: &'a Source,
    pub choices: &'a Choices,
}

/// The result of reading a file. The layout can be present even if the feed is an error, so that the user can correct
/// the mapping.
pub struct ReadResult {
    pub layout: Option<Layout>,
    pub feed: Result<Feed, Message>,
}

impl ReadContext<'_> {
    /// Detects the format from the content, since file names are often wrong.
    pub fn read(&self, bytes: &[u8]) -> ReadResult {
        let mut layout = None;
        let is_known = |key: &str| self.directory.has_person(key);
        let feed = self.read_into(bytes, &mut layout).map(|feed| {
            feed.reject_reformatted_keys(is_known)
                .leave_out_shared_addresses()
                .reject_duplicates(self)
                .note_missing_names()
        });
        ReadResult { layout, feed }
    }

    fn read_into(&self, bytes: &[u8], layout: &mut Option<Layout>) -> Result<Feed, Message> {
        let corrections = Corrections::new(self);
        // A ZIP archive, or an OLE compound file as Excel wrote before 2007.
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return table::from_workbook(bytes, &corrections)?.into_feed(self, &corrections, layout);
        }
        let recoded = self.encoding()?.map(|encoding| encoding.decode(bytes).0);
        let bytes = text::ascii_compatible(recoded.as_ref().map_or(bytes, |text| text.as_bytes()));
        if bytes.trim_ascii().is_empty() {
            return Ok(Feed { lists_people: true, ..Feed::default() });
        }
        if realm::is_realm(&bytes) {
            return realm::read(&decode_text(&bytes), self, &corrections, layout);
        }
        if directory::is_ldif(&bytes) {
            return directory::read(&bytes, self, &corrections, layout);
        }
        if realm::is_indented_json(&bytes) {
            return Err(messages::other_json());
        }
        table::from_text(&bytes, &corrections)?.into_feed(self, &corrections, layout)
    }

    fn encoding(&self) -> Result<Option<&'static Encoding>, Message> {
        let label = self.choices.encoding.trim();
        let known =
            || Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| messages::unknown_encoding(label));
        (!label.is_empty()).then(known).transpose()
    }
}
