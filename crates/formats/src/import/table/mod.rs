//! Tables of people or of units, from delimited text, JSON Lines or a workbook.

mod delimited;
mod exported;
mod headers;
mod json_lines;
mod layout;
mod people;
mod units;
mod workbook;

use api::imports::{Format, Layout};
use layout::Columns;
use model::check::is_deceptive;
use model::records::COLUMN_COUNT_LIMIT;
use model::records::contact::{composed, is_invisible};
pub use workbook::from_workbook;

use super::corrections::spelling;
use super::words::{self, Words};
use super::{Corrections, Feed, Reading, sensitive, text};

/// How many rows at the top are searched for the header.
const HEADER_DEPTH: usize = 30;
const TOTALS: [&str; 6] = ["total", "grandtotal", "summe", "gesamt", "gesamtergebnis", "anzahl"];

struct Row {
    line: usize,
    /// The cells, without trailing empty ones.
    cells: Vec<Box<str>>,
    /// The number of cells including trailing empty ones, if the format shows it.
    width: Option<usize>,
}

pub struct Table {
    pub header: Vec<String>,
    rows: Vec<Row>,
    format: Format,
    notes: Vec<(Option<usize>, Words)>,
    /// The text ends without a line break, so its last row may be cut off.
    ends_abruptly: bool,
    secret_columns: Vec<bool>,
}

pub fn from_text(bytes: &[u8], corrections: &Corrections<'_>) -> Result<Table, Words> {
    if bytes.iter().take(4096).any(|byte| *byte == 0) || bytes.starts_with(b"%PDF") {
        return Err(words::not_text());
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
    table.notes.extend(legacy.map(|encoding| (None, words::guessed_encoding(encoding.name()))));
    Ok(table)
}

impl Row {
    /// `None` for a row with nothing in it.
    fn new<Cell: AsRef<str>>(
        line: usize,
        cells: impl IntoIterator<Item = Cell>,
        width: Option<usize>,
    ) -> Result<Option<Self>, Words> {
        let is_padding = |letter: char| letter.is_whitespace() || is_invisible(letter) || is_deceptive(letter);
        let mut cells: Vec<Box<str>> =
            cells.into_iter().map(|cell| composed(as_text(cell.as_ref().trim_matches(is_padding))).into()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        if cells.len() > COLUMN_COUNT_LIMIT {
            return Err(words::too_many_columns(line, COLUMN_COUNT_LIMIT));
        }
        Ok((!cells.is_empty()).then_some(Self { line, cells, width }))
    }

    fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| cell)
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }

    fn header_score(&self, corrections: &Corrections<'_>) -> usize {
        self.filled().filter(|cell| cell.len() < 300 && (headers::is_known(cell) || corrections.mentions(cell))).count()
    }

    fn is_total(&self) -> bool {
        let label = |cell: &str| spelling(cell.trim_end_matches(|letter: char| !letter.is_alphabetic()));
        self.filled().next().is_some_and(|first| TOTALS.contains(&label(first).as_str()))
            && self.filled().skip(1).all(|cell| !cell.contains(char::is_alphabetic))
    }
}

/// The position at which the remarks below a table begin. Remarks are rows of one cell, and the first of them must not
/// look like a row that was cut off.
fn footer_start(rows: &[Row]) -> usize {
    let is_remark = |(above, row): &(&Row, &Row)| {
        let is_set_off =
            row.line > above.line + 1 + above.filled().map(|cell| cell.matches('\n').count()).sum::<usize>();
        row.cell(0).contains(' ')
            && (is_set_off || row.cell(0).contains(|letter: char| letter == ':' || letter.is_ascii_digit()))
    };
    let Some(last_full) = rows.iter().rposition(|row| row.cells.len() > 1) else { return rows.len() };
    let pairs = rows.iter().zip(rows.iter().skip(1)).enumerate().skip(last_full);
    pairs.filter(|(_, pair)| is_remark(pair)).map(|(above, _)| above + 1).min().unwrap_or(rows.len())
}

/// Removes the escaping that stops a spreadsheet from treating a cell as a number or formula: `'007` and `="007"`.
fn as_text(cell: &str) -> &str {
    let unguarded = cell
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(|next: char| next.is_ascii_digit() || "=+-@'".contains(next)));
    unguarded.or_else(|| cell.strip_prefix("=\"")?.strip_suffix('"')).unwrap_or(cell)
}

impl Table {
    /// The header is the first row with the most known column names. If no name is known, it is the first row with the
    /// most filled cells.
    fn new(mut rows: Vec<Row>, format: Format, corrections: &Corrections<'_>) -> Self {
        let scores: Vec<usize> = rows.iter().take(HEADER_DEPTH).map(|row| row.header_score(corrections)).collect();
        let is_any_known = scores.iter().any(|score| *score > 0);
        let rank = |(position, row): &(usize, &Row)| {
            std::cmp::Reverse(if is_any_known {
                scores.get(*position).copied().unwrap_or(0)
            } else {
                row.filled().count()
            })
        };
        let position = rows.iter().take(HEADER_DEPTH).enumerate().min_by_key(rank).map(|(position, _)| position);
        let mut above: Vec<Row> = rows.drain(..position.map_or(0, |position| position + 1)).collect();
        let (names, width) = above.pop().map(|row| (row.cells, row.width)).unwrap_or_default();

        let mut skipped: Vec<usize> = above.iter().map(|row| row.line).collect();
        let footer = if names.len() > 1 { footer_start(&rows) } else { rows.len() };
        let footer: Vec<Row> = rows.split_off(footer);
        let (first, last) = (rows.first().map(|row| row.line), rows.last().map(|row| row.line));
        rows.retain(|row| {
            let is_example = Some(row.line) == first
                && ["example:", "beispiel:"].iter().any(|word| row.cell(0).to_lowercase().starts_with(word));
            let is_comment = row.cell(0).starts_with("# ") && names.len() > 1 && row.width < width;
            let is_second_header = Some(row.line) == first && row.header_score(corrections) * 2 > names.len().max(4);
            let is_skipped = row.cells == names
                || is_second_header
                || is_example
                || is_comment
                || (Some(row.line) == last && row.is_total());
            skipped.extend(is_skipped.then_some(row.line));
            !is_skipped
        });

        skipped.extend(footer.iter().map(|row| row.line));
        // A column without a name is kept if it is within the header's width and some row has a value in it.
        let used = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut header: Vec<String> = Vec::new();
        for position in 0..names.len().max(used.min(width.unwrap_or(used))) {
            let name = names
                .get(position)
                .map(|name| name.split_whitespace().collect::<Vec<&str>>().join(" "))
                .filter(|name| !name.is_empty());
            let name = name.unwrap_or_else(|| format!("Column {}", position + 1));
            header.push(if header.contains(&name) { format!("{name} {}", position + 1) } else { name });
        }
        let notes = skipped.into_iter().map(|line| (Some(line), words::skipped_row())).collect();
        Self { header, rows, format, notes, ends_abruptly: false, secret_columns: Vec::new() }
    }

    pub fn into_feed(
        mut self,
        reading: &Reading<'_>,
        corrections: &Corrections<'_>,
        layout: &mut Option<Layout>,
    ) -> Result<Feed, Words> {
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
    fn misfit(&self, row: &Row) -> Option<Words> {
        let expected = self.header.len();
        if row.cells.len() > expected {
            return Some(words::too_many_cells(row.cells.len(), expected));
        }
        let is_last = self.rows.last().is_some_and(|last| last.line == row.line);
        let are_others_whole = || self.rows.iter().rev().skip(1).all(|other| other.width >= Some(expected));
        let is_cut = |found: &usize| {
            *found < expected
                && ((*found == 1 && expected > 2) || (self.ends_abruptly && is_last && are_others_whole()))
        };
        row.width
            .or((row.cells.len() == 1 && self.format == Format::Workbook).then_some(1))
            .filter(is_cut)
            .map(|found| words::too_few_cells(found, expected))
    }

    pub fn harmless_cells(&self, line: usize) -> Vec<&str> {
        let row =
            self.rows.binary_search_by_key(&line, |row| row.line).ok().and_then(|position| self.rows.get(position));
        // In a row with the wrong number of cells, a secret could be in any column.
        let row = row.filter(|row| self.misfit(row).is_none() || !self.secret_columns.contains(&true));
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
