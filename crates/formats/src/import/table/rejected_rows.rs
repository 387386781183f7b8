//! Writes rejected rows for correcting in a spreadsheet, and recognises such a file when it comes back.

use api::Csv;
use model::{Language, Result};
use serde_json::{Value, json};

use super::Table;
use crate::import::corrections::normalized_name;
use crate::import::{Rejection, sensitive};
use crate::spreadsheet::{DOWNLOAD_LIMIT, download_as_text};

const OWN_COLUMNS: [&str; 2] = ["rejected_line", "rejected_because"];
/// The header above the cells that a row has too many.
const SURPLUS: &str = "rejected_surplus";

pub fn rejected_rows(table: Option<&Table>, rejected: &[Rejection], language: Language) -> Result<Csv> {
    let rejected = rejected.iter().take(DOWNLOAD_LIMIT);
    let cells = |rejection: &Rejection| table.map(|table| table.redacted_cells(rejection.line)).unwrap_or_default();
    let header = table.iter().flat_map(|table| &table.header).map(String::as_str);
    let mut columns: Vec<&str> = OWN_COLUMNS.into_iter().chain(header).collect();
    let widest = rejected.clone().map(|rejection| cells(rejection).len()).max().unwrap_or(0);
    columns.resize(columns.len().max(OWN_COLUMNS.len() + widest), SURPLUS);
    let row = |rejection: &Rejection| {
        let mut row = vec![json!(rejection.line), json!(rejection.describe_for_browser(language))];
        row.extend(cells(rejection).into_iter().map(Value::from));
        row.resize(columns.len(), Value::Null);
        row
    };
    download_as_text(&columns, rejected.map(row))
}

impl Table {
    pub(super) fn redacted_cells(&self, line: usize) -> Vec<&str> {
        let row =
            self.rows.binary_search_by_key(&line, |row| row.line).ok().and_then(|position| self.rows.get(position));
        // In a row with the wrong number of cells, a secret could be in any column.
        let row = row.filter(|row| self.width_error(row).is_none() || !self.secret_columns.contains(&true));
        let is_secret = |position: usize, cell: &str| {
            self.secret_columns.get(position) == Some(&true) || sensitive::looks_secret(cell)
        };
        let cells = row.into_iter().flat_map(|row| row.cells.iter().enumerate());
        cells.map(|(position, cell)| if is_secret(position, cell) { "" } else { &**cell }).collect()
    }

    /// Removes the columns that a download of rejected rows adds, and returns whether there were any. Surplus cells stay
    /// without a header, so that a row which still has them is rejected again.
    pub(super) fn remove_rejection_columns(&mut self) -> bool {
        let is_called = |header: &str, name: &str| normalized_name(header).starts_with(&normalized_name(name));
        let width = self.header.len();
        self.header.truncate(self.header.iter().position(|header| is_called(header, SURPLUS)).unwrap_or(width));
        while let Some(position) =
            self.header.iter().position(|header| OWN_COLUMNS.iter().any(|own| is_called(header, own)))
        {
            self.header.remove(position);
            for row in self.rows.iter_mut().filter(|row| position < row.cells.len()) {
                row.cells.remove(position);
                row.width = row.width.map(|width| width - 1);
            }
        }
        self.rows.retain(|row| !row.cells.is_empty());
        self.header.len() < width
    }
}
