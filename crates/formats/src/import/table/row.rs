//! One row of a table, with its cells trimmed and unescaped.

use model::check::is_control_or_bidi;
use model::records::COLUMN_COUNT_LIMIT;
use model::records::contact::{composed, is_invisible};

use super::headers;
use crate::import::corrections::{Corrections, normalized_name};
use crate::import::messages::{self, Message};

const TOTALS: [&str; 6] = ["total", "grandtotal", "summe", "gesamt", "gesamtergebnis", "anzahl"];

pub struct Row {
    pub line: usize,
    /// The cells, without trailing empty ones.
    pub cells: Vec<Box<str>>,
    /// The number of cells including trailing empty ones, if the format shows it.
    pub width: Option<usize>,
}

impl Row {
    /// `None` for a row with nothing in it.
    pub fn new<Cell: AsRef<str>>(
        line: usize,
        cells: impl IntoIterator<Item = Cell>,
        width: Option<usize>,
    ) -> Result<Option<Self>, Message> {
        let mut cells: Vec<Box<str>> =
            cells.into_iter().map(|cell| composed(unescaped(cell.as_ref().trim_matches(is_padding))).into()).collect();
        drop_trailing_empty(&mut cells);
        if cells.len() > COLUMN_COUNT_LIMIT {
            return Err(messages::too_many_columns(line, COLUMN_COUNT_LIMIT));
        }
        cells.shrink_to_fit();
        Ok((!cells.is_empty()).then_some(Self { line, cells, width }))
    }

    pub fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| cell)
    }

    pub fn set_cell(&mut self, position: usize, text: Box<str>) {
        self.cells.resize(self.cells.len().max(position + 1), "".into());
        if let Some(cell) = self.cells.get_mut(position) {
            *cell = text;
        }
        drop_trailing_empty(&mut self.cells);
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }

    pub fn header_score(&self, corrections: &Corrections<'_>) -> usize {
        self.filled().filter(|cell| cell.len() < 300 && (headers::is_known(cell) || corrections.mentions(cell))).count()
    }

    pub fn is_total(&self) -> bool {
        let label = |cell: &str| normalized_name(cell.trim_end_matches(|letter: char| !letter.is_alphabetic()));
        self.filled().next().is_some_and(|first| TOTALS.contains(&label(first).as_str()))
            && self.filled().skip(1).all(|cell| !cell.contains(char::is_alphabetic))
    }
}

fn drop_trailing_empty(cells: &mut Vec<Box<str>>) {
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
}

pub fn is_padding(letter: char) -> bool {
    letter.is_whitespace() || is_invisible(letter) || is_control_or_bidi(letter)
}

/// Removes the escaping that stops a spreadsheet from treating a cell as a number or formula: `'007` and `="007"`.
fn unescaped(cell: &str) -> &str {
    let unguarded = cell
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(|next: char| next.is_ascii_digit() || "=+-@'".contains(next)));
    unguarded.or_else(|| cell.strip_prefix("=\"")?.strip_suffix('"')).unwrap_or(cell)
}
