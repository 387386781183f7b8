//! Writes CSV and XLSX in which a spreadsheet takes no cell for a formula.

mod cell;
mod workbook;

use std::io::{self, Write};

use api::Csv;
pub(crate) use cell::cell;
use model::{Problem, Result};
use serde_json::Value;
pub use workbook::Workbook;

/// The maximum number of rows in a browser download. The command line has no limit.
pub const DOWNLOAD_LIMIT: usize = 100_000;

/// One value for each column.
pub type Row = Vec<Value>;

pub struct Spreadsheet<Output: Write>(csv::Writer<Output>);

impl<Output: Write> Spreadsheet<Output> {
    pub fn new(output: Output, columns: &[&str]) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record(columns.iter().map(|name| cell(&Value::from(*name)))).map_err(into_io_error)?;
        Ok(Self(writer))
    }

    /// Begins with the byte-order mark by which Excel recognises UTF-8, and a comment line that says what the table is.
    pub fn stamped(mut output: Output, about: &[(String, String)], columns: &[&str]) -> io::Result<Self> {
        let parts: Vec<String> = about.iter().map(|(name, value)| format!("{name}: {value}")).collect();
        // A spreadsheet must keep the line in one cell, or what follows a separator could be a formula.
        let line = parts.join(" | ").replace([',', ';', '\t', '\r', '\n'], " ").replace('"', "'");
        writeln!(output, "\u{FEFF}# {line}")?;
        Self::new(output, columns)
    }

    pub fn write(&mut self, row: &Row) -> io::Result<()> {
        self.write_with(cell, row)
    }

    fn write_with(&mut self, convert: fn(&Value) -> String, row: &Row) -> io::Result<()> {
        self.0.write_record(row.iter().map(convert)).map_err(into_io_error)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn fits_download(count: usize) -> Result {
    Problem::TooManyRows { count, limit: DOWNLOAD_LIMIT }.when(count > DOWNLOAD_LIMIT)
}

pub fn download(columns: &[&str], rows: impl ExactSizeIterator<Item = Row>) -> Result<Csv> {
    download_with(cell, columns, rows)
}

/// A download whose texts a spreadsheet saves again as they are, and does not turn into numbers or dates.
pub fn download_as_text(columns: &[&str], rows: impl ExactSizeIterator<Item = Row>) -> Result<Csv> {
    download_with(cell::text_cell, columns, rows)
}

fn download_with(
    convert: fn(&Value) -> String,
    columns: &[&str],
    mut rows: impl ExactSizeIterator<Item = Row>,
) -> Result<Csv> {
    let (count, mut bytes) = (rows.len(), Vec::new());
    fits_download(count)?;
    let written = Spreadsheet::new(&mut bytes, columns)
        .and_then(|mut sheet| rows.try_for_each(|row| sheet.write_with(convert, &row)).and(sheet.finish()));
    written.map_err(|error| Problem::Failed { cause: error.to_string() })?;
    Ok(Csv { rows: count, text: String::from_utf8_lossy(&bytes).into_owned() })
}

/// Preserves the I/O error's kind, so that callers can tell a closed pipe from a real failure.
fn into_io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
