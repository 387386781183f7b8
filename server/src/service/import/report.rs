//! What an import did, or would do.

use api::imports::{Counts, Note, RejectedRow, Report};
use domain::Language;
use serde_json::json;

use crate::import::words::Words;
use crate::import::{Occurrences, Rejection};
use crate::service::secrets::digest;
use crate::service::store::Findings;

const SHOWN_LIMIT: usize = 100;
const STORED_LIMIT: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ImportReport {
    pub counts: Counts,
    pub rejected: Vec<Rejection>,
    pub notes: Vec<(Words, Occurrences)>,
    /// The sign-in names of those who were disabled.
    pub leavers: Vec<String>,
    /// How many of the source's people were active before.
    pub(super) active_before: usize,
}

impl Rejection {
    /// With whom it is about, where that is known.
    pub fn describe(&self, language: Language) -> String {
        let reason = self.reason.in_language(language);
        if self.subject.is_empty() { reason.to_owned() } else { format!("{}: {reason}", self.subject.escape_debug()) }
    }
}

impl ImportReport {
    pub(super) fn is_fruitless(&self) -> bool {
        self.counts == Counts { rejected: self.counts.rejected, ..Counts::default() }
    }

    /// The same for two previews that show the same.
    pub(super) fn fingerprint(&self) -> String {
        digest(&json!([self.counts, self.rejected, self.leavers]).to_string()).expose().to_owned()
    }

    pub(super) fn findings(&self) -> Findings {
        Findings {
            rejected: self.rejected.iter().take(STORED_LIMIT).cloned().collect(),
            notes: self.notes.iter().take(SHOWN_LIMIT).cloned().collect(),
        }
    }
}

pub fn presented(counts: Counts, rejected: &[Rejection], notes: &[(Words, Occurrences)], language: Language) -> Report {
    let note = |(words, Occurrences { count, first_line }): &(Words, Occurrences)| Note {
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
