//! What an import did, or would do.

use api::imports::{Counts, Note, RejectedRow, Report};
use formats::import::messages::Message;
use formats::import::{Occurrences, Rejection};
use model::Language;
use serde_json::json;
use store::Findings;

use crate::secrets::digest;

const SHOWN_LIMIT: usize = 100;
const STORED_LIMIT: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ImportReport {
    pub counts: Counts,
    pub rejected: Vec<Rejection>,
    pub notes: Vec<(Message, Occurrences)>,
    /// The sign-in names of those who were disabled.
    pub leavers: Vec<String>,
    /// How many of the source's people were active before the import.
    pub(crate) active_before: usize,
}

impl ImportReport {
    pub(crate) fn has_no_usable_rows(&self) -> bool {
        self.counts == Counts { rejected: self.counts.rejected, ..Counts::default() }
    }

    /// A hash of the report, used to check that the import still does what the preview showed.
    pub(crate) fn fingerprint(&self) -> String {
        digest(&json!([self.counts, self.rejected, self.leavers]).to_string()).expose().to_owned()
    }

    pub(crate) fn findings(&self) -> Findings {
        Findings {
            rejected: self.rejected.iter().take(STORED_LIMIT).cloned().collect(),
            notes: self.notes.iter().take(SHOWN_LIMIT).cloned().collect(),
        }
    }
}

pub fn presented(
    counts: Counts,
    rejected: &[Rejection],
    notes: &[(Message, Occurrences)],
    language: Language,
) -> Report {
    let note = |(words, Occurrences { count, first_line }): &(Message, Occurrences)| Note {
        text: words.for_browser(language),
        count: *count,
        first_line: *first_line,
    };
    Report {
        counts,
        rejected: rejected
            .iter()
            .take(SHOWN_LIMIT)
            .map(|row| RejectedRow { line: row.line, reason: row.describe(language) })
            .collect(),
        notes: notes.iter().take(SHOWN_LIMIT).map(note).collect(),
    }
}
