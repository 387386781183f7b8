//! Reads one sheet of a workbook. Each format is read cell by cell, so that our own size limits apply.

mod cells;
mod number_format;
mod ods;
#[cfg(test)]
mod tests;
mod xls;
mod xls_records;
mod xlsx;

use std::io::{self, Cursor, Read};

use api::imports::Format;
use cells::{Budget, Rows};
use model::records::contact::name_key;

use super::{HEADER_SEARCH_ROWS, Row, Table};
use crate::import::messages::{self, Message};
use crate::import::{Corrections, FILE_SIZE_LIMIT, ROW_LIMIT};

/// Real workbooks unpack to ten or twenty times their size.
const COMPRESSION_RATIO_LIMIT: u64 = 100;
/// A sheet with this many known headers is a list, not a cover sheet.
const ENOUGH_HEADERS: usize = 3;
const SMALLEST_SIZE_LIMIT: u64 = 32 << 20;

fn broken(cause: impl ToString) -> Message {
    messages::broken_workbook(&cause.to_string())
}

trait Workbook {
    /// The names of the visible sheets.
    fn sheets(&self) -> Vec<String>;

    fn counts_from_1904(&self) -> bool;

    /// Adds the sheet's cells until `rows` is full. Returns a message if a formula has no saved result, which is common
    /// when a program wrote it. Reading that as an empty cell could hide a leaver.
    fn read(&mut self, sheet: &str, rows: &mut Rows) -> Result<Option<Message>, Message>;
}

pub fn from_workbook(bytes: &[u8], corrections: &Corrections<'_>) -> Result<Table, Message> {
    let limit = (bytes.len() as u64 * COMPRESSION_RATIO_LIMIT).clamp(SMALLEST_SIZE_LIMIT, FILE_SIZE_LIMIT);
    let budget = Budget::of(limit);
    if !bytes.starts_with(b"PK") {
        return read_sheet(&mut xls::Xls::open(bytes, budget)?, budget, corrections);
    }
    check_unpacked_size(bytes, limit)?;
    match ods::Ods::open(bytes)? {
        Some(mut workbook) => read_sheet(&mut workbook, budget, corrections),
        None => read_sheet(&mut xlsx::Xlsx::open(bytes)?, budget, corrections),
    }
}

/// Reads the chosen sheet, or else the first visible one that has enough known headers, or else the one with the most.
fn read_sheet(workbook: &mut dyn Workbook, budget: Budget, corrections: &Corrections<'_>) -> Result<Table, Message> {
    let names = workbook.sheets();

    let chosen = names.iter().find(|name| name_key(name) == name_key(corrections.sheet));
    if chosen.is_none() && !corrections.sheet.is_empty() {
        return Err(messages::no_such_sheet(corrections.sheet, &names.join(", ")));
    }
    let mut shared_budget = budget;
    // A fault must not make a sheet lose to another, such as last year's list.
    let rank = |name: &&String| {
        let mut rows = Rows::new(HEADER_SEARCH_ROWS, shared_budget);
        let is_faulty = workbook.read(name, &mut rows).is_err();
        shared_budget = rows.budget;
        let score = rows.finish().unwrap_or_default().iter().map(|row| row.header_score(corrections)).max();
        std::cmp::Reverse(score.or(is_faulty.then_some(ENOUGH_HEADERS)).min(Some(ENOUGH_HEADERS)))
    };
    let name =
        chosen.or_else(|| names.iter().take(HEADER_SEARCH_ROWS).min_by_key(rank)).ok_or_else(|| broken("no sheet"))?;
    let mut rows = Rows::new(ROW_LIMIT + 2, budget);
    workbook.read(name, &mut rows)?.map_or(Ok(()), Err)?;
    let rows = rows.finish()?;
    if rows.len() > ROW_LIMIT + 1 {
        return Err(messages::too_many_rows(ROW_LIMIT));
    }
    let mut table = Table::new(rows, Format::Workbook, corrections);
    table.notes.extend((names.len() > 1 && chosen.is_none()).then(|| (None, messages::one_sheet(name))));
    Ok(Table { sheet: name.clone(), sheets: names, counts_from_1904: workbook.counts_from_1904(), ..table })
}

/// Guards against zip bombs. The sizes stated in the archive are checked first. They can be false, so each part is then
/// unpacked, but no further than its stated size.
fn check_unpacked_size(bytes: &[u8], limit: u64) -> Result<(), Message> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let stated =
        (0..archive.len()).map(|position| archive.by_index_raw(position).map(|part| part.size()).map_err(broken));
    if stated.collect::<Result<Vec<u64>, Message>>()?.into_iter().fold(0, u64::saturating_add) > limit {
        return Err(messages::unpacks_too_far(limit >> 20));
    }
    for position in 0..archive.len() {
        let part = archive.by_index(position).map_err(broken)?;
        let stated = part.size();
        if io::copy(&mut part.take(stated + 1), &mut io::sink()).map_err(broken)? > stated {
            return Err(broken("a part is larger than it says"));
        }
    }
    Ok(())
}
