//! Tables of people or of units, from delimited text, JSON Lines or a workbook.

mod access;
mod active_directory;
mod days;
mod delimited;
mod exported;
mod headers;
mod json_lines;
mod key_column;
mod layout;
mod leaving;
mod leaving_headers;
mod people;
mod rejected_rows;
mod row;
mod structure;
#[cfg(test)]
mod tests;
mod units;
mod workbook;

use api::imports::{Format, Layout};
use layout::Columns;
use leaving::Leaving;
pub use leaving_headers::is_last_day;
pub use rejected_rows::rejected_rows;
use row::Row;
pub use workbook::from_workbook;

use super::messages::{self, Message};
use super::{Corrections, Ending, Feed, ReadContext, text};

/// How many rows at the top are searched for the header.
const HEADER_SEARCH_ROWS: usize = 30;

pub struct Table {
    pub header: Vec<String>,
    rows: Vec<Row>,
    format: Format,
    notes: Vec<(Option<usize>, Message)>,
    /// The text ends without a line break, so its last row may be cut off.
    lacks_final_newline: bool,
    secret_columns: Vec<bool>,
    /// A workbook's sheets, and the one that was read.
    sheets: Vec<String>,
    sheet: String,
    /// The workbook counts days from 1904, as old versions of Excel for the Mac did.
    counts_from_1904: bool,
}

pub fn from_text(bytes: &[u8], corrections: &Corrections<'_>) -> Result<Table, Message> {
    if bytes.iter().take(4096).any(|byte| *byte == 0) || bytes.starts_with(b"%PDF") {
        return Err(messages::not_text());
    }
    let lines = || bytes.split_inclusive(|byte| *byte == b'\n');
    let (text, legacy) = match std::str::from_utf8(bytes) {
        Ok(text) => (text.to_owned(), None),
        Err(_) => {
            let legacy = text::legacy_encoding(lines());
            (lines().map(|line| text::decode(line, legacy)).collect(), legacy)
        }
    };
    // 0x1A is the end-of-file mark that some Windows tools append.
    let text = text.trim_end_matches('\u{1A}').replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let mut table = if text.trim_start().starts_with("{\"") {
        json_lines::read(&text)
    } else {
        delimited::read(&text, corrections)
    }?;
    table.notes.extend(legacy.map(|encoding| (None, messages::guessed_encoding(encoding.name()))));
    Ok(table)
}

impl Table {
    pub fn into_feed(
        mut self,
        reading: &ReadContext<'_>,
        corrections: &Corrections<'_>,
        layout: &mut Option<Layout>,
    ) -> Result<Feed, Message> {
        let is_partial = self.remove_rejection_columns();
        if let Some(columns) = access::Columns::detect(&self, reading, &corrections.applied_to(&self.header)?) {
            self.convert_days_since_1904(&columns.targets);
            self.secret_columns = self.header.iter().map(|header| super::sensitive::is_secret(header)).collect();
            *layout = Some(columns.layout(&self));
            let mut feed = self.take_notes(Feed { lists_access: true, ..Feed::default() });
            access::read(&self, &columns, reading, &mut feed)?;
            return Ok(Feed { table: Some(self), ..feed });
        }
        self.read_as_directory_export(reading);
        let corrected = corrections.applied_to(&self.header)?;
        let mut columns = Columns::detect(&self, reading, &corrected);
        let saved_key = &reading.source.details.key_column;
        let lacks_key = corrected.key.is_none() && !(saved_key.is_empty() || columns.of_units || columns.is_export);
        columns.key = columns.key.filter(|_| !lacks_key);
        self.convert_days_since_1904(&columns.targets);
        let leaving = Leaving::of(&self, &columns, |position| corrected.is_mapped(position), reading);
        self.secret_columns = columns.secret.clone();
        *layout = Some(columns.layout(&self, &leaving));
        if lacks_key && !self.rows.is_empty() {
            return Err(messages::key_column_gone(saved_key));
        }
        let ending = if self.ends_in_a_row() { Ending::CutOff } else { Ending::Whole };
        let (lists_people, is_export) = (!columns.of_units, columns.is_export);
        let feed = Feed {
            lists_people,
            is_export,
            is_partial,
            ending,
            secret_fields: columns.secret_fields(),
            ..Feed::default()
        };
        self.notes.extend(is_partial.then(|| (None, messages::corrected_rows())));
        let mut feed = self.take_notes(feed);
        if columns.of_units {
            units::read(&self, &columns, reading.choices.top_level, &mut feed)?;
        } else if !self.rows.is_empty() {
            people::read(&self, &columns, &leaving, reading, &mut feed)?;
        }
        feed.table = Some(self);
        Ok(feed)
    }

    fn take_notes(&mut self, mut feed: Feed) -> Feed {
        for (line, note) in std::mem::take(&mut self.notes) {
            feed.line = line;
            feed.note(note);
        }
        Feed { line: None, ..feed }
    }

    fn ends_in_a_row(&self) -> bool {
        let is_cut = |row: &Row| row.cells.len() < self.header.len() && self.width_error(row).is_some();
        self.lacks_final_newline && self.rows.last().is_some_and(is_cut)
    }

    /// An error if the row has too many cells or seems cut off. A short row alone is no error, since many programs omit
    /// trailing empty cells.
    fn width_error(&self, row: &Row) -> Option<Message> {
        let expected = self.header.len();
        if row.cells.len() > expected {
            return Some(messages::too_many_cells(row.cells.len(), expected));
        }
        let is_last = self.rows.last().is_some_and(|last| last.line == row.line);
        let are_others_whole = || self.rows.iter().rev().skip(1).all(|other| other.width >= Some(expected));
        let is_cut = |found: &usize| {
            *found < expected
                && ((*found == 1 && expected > 2) || (self.lacks_final_newline && is_last && are_others_whole()))
        };
        row.width
            .or((row.cells.len() == 1 && self.format == Format::Workbook).then_some(1))
            .filter(is_cut)
            .map(|found| messages::too_few_cells(found, expected))
    }
}
