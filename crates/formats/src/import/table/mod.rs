//! Tables of people or of units, from delimited text, JSON Lines or a workbook.

mod delimited;
mod exported;
mod headers;
mod json_lines;
mod layout;
mod people;
mod row;
mod structure;
#[cfg(test)]
mod tests;
mod units;
mod workbook;

use api::imports::{Format, Layout};
use layout::Columns;
use row::Row;
pub use workbook::from_workbook;

use super::messages::{self, Message};
use super::{Corrections, Feed, ReadContext, sensitive, text};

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
        let columns = Columns::detect(&self, reading, corrections)?;
        self.secret_columns = columns.secret.clone();
        *layout = Some(columns.layout(&self));
        let mut feed = Feed { lists_people: !columns.of_units, is_export: columns.is_export, ..Feed::default() };
        for (line, note) in std::mem::take(&mut self.notes) {
            feed.line = line;
            feed.note(note);
        }
        feed.line = None;
        if columns.of_units {
            units::read(&self, &columns, &mut feed)?;
        } else if !self.rows.is_empty() {
            people::read(&self, &columns, reading, &mut feed)?;
        }
        feed.table = Some(self);
        Ok(feed)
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

    pub fn redacted_cells(&self, line: usize) -> Vec<&str> {
        let row =
            self.rows.binary_search_by_key(&line, |row| row.line).ok().and_then(|position| self.rows.get(position));
        // In a row with the wrong number of cells, a secret could be in any column.
        let row = row.filter(|row| self.width_error(row).is_none() || !self.secret_columns.contains(&true));
        let cells = row.into_iter().flat_map(|row| row.cells.iter().enumerate());
        cells
            .map(|(position, cell)| {
                if self.secret_columns.get(position) == Some(&true) || sensitive::looks_secret(cell) {
                    ""
                } else {
                    cell
                }
            })
            .collect()
    }
}
