//! Reads one sheet of a workbook. XLSX is read cell by cell, so that our own size limits apply.

use std::io::{self, Cursor, Read};

use api::imports::Format;
use calamine::{DataRef, Reader, Sheet, SheetType, SheetVisible, Xlsx};
use model::records::COLUMN_COUNT_LIMIT;
use model::records::contact::name_key;

use super::number_format::NumberFormat;
use super::{HEADER_SEARCH_ROWS, Row, Table, other_workbooks};
use crate::import::messages::{self, Message};
use crate::import::{Corrections, FILE_SIZE_LIMIT, ROW_LIMIT};

/// Real workbooks unpack to ten or twenty times their size.
const COMPRESSION_RATIO_LIMIT: u64 = 100;
/// A sheet with this many known headers is a list, not a cover sheet.
const ENOUGH_HEADERS: usize = 3;
const SMALLEST_SIZE_LIMIT: u64 = 32 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn broken(cause: impl ToString) -> Message {
    messages::broken_workbook(&cause.to_string())
}

/// A workbook in any format.
pub(super) trait Sheets {
    fn list(&self) -> &[Sheet];
    fn rows(&mut self, sheet: &str, most: usize) -> Result<Vec<Row>, Message>;
}

struct Streamed<'a> {
    workbook: Workbook<'a>,
    limit: u64,
}

impl Sheets for Streamed<'_> {
    fn list(&self) -> &[Sheet] {
        self.workbook.sheets_metadata()
    }

    fn rows(&mut self, sheet: &str, most: usize) -> Result<Vec<Row>, Message> {
        let rows = rows(&mut self.workbook, sheet, most, self.limit)?;
        if most > ROW_LIMIT {
            check_formulas(&mut self.workbook, sheet)?;
        }
        Ok(rows)
    }
}

pub fn from_workbook(bytes: &[u8], corrections: &Corrections<'_>) -> Result<Table, Message> {
    if !bytes.starts_with(b"PK") {
        return read_sheet(&mut other_workbooks::open_xls(bytes)?, corrections);
    }
    let limit = (bytes.len() as u64 * COMPRESSION_RATIO_LIMIT).clamp(SMALLEST_SIZE_LIMIT, FILE_SIZE_LIMIT);
    check_unpacked_size(bytes, limit)?;
    match other_workbooks::open_ods(bytes, limit)? {
        Some(mut workbook) => read_sheet(&mut workbook, corrections),
        None => {
            read_sheet(&mut Streamed { workbook: Xlsx::new(Cursor::new(bytes)).map_err(broken)?, limit }, corrections)
        }
    }
}

/// Reads the chosen sheet, or else the first visible one that has enough known headers, or else the one with the most.
fn read_sheet(workbook: &mut dyn Sheets, corrections: &Corrections<'_>) -> Result<Table, Message> {
    let is_shown = |sheet: &&Sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet;
    let names: Vec<String> = workbook.list().iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect();
    let chosen = names.iter().find(|name| name_key(name) == name_key(corrections.sheet));
    if chosen.is_none() && !corrections.sheet.is_empty() {
        return Err(messages::no_such_sheet(corrections.sheet, &names.join(", ")));
    }
    let rank = |name: &&String| {
        let start = workbook.rows(name, HEADER_SEARCH_ROWS).unwrap_or_default();
        std::cmp::Reverse(start.iter().map(|row| row.header_score(corrections).min(ENOUGH_HEADERS)).max())
    };
    let name =
        chosen.or_else(|| names.iter().take(HEADER_SEARCH_ROWS).min_by_key(rank)).ok_or_else(|| broken("no sheet"))?;
    let rows = workbook.rows(name, ROW_LIMIT + 2)?;
    if rows.len() > ROW_LIMIT + 1 {
        return Err(messages::too_many_rows(ROW_LIMIT));
    }
    let mut table = Table::new(rows, Format::Workbook, corrections);
    table.notes.extend((names.len() > 1 && chosen.is_none()).then(|| (None, messages::one_sheet(name))));
    Ok(Table { sheet: name.clone(), sheets: names, ..table })
}

/// Programs that write a formula often save no result. Reading that as an empty cell could hide a leaver.
fn check_formulas(workbook: &mut Workbook<'_>, sheet: &str) -> Result<(), Message> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(broken)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(broken)? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            return Err(messages::formula_without_value(cell.pos.0 as usize + 1, cell.pos.1 as usize + 1));
        }
    }
    Ok(())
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

/// `limit` also bounds the cells' text, since one long text can be shared by every cell.
fn rows(workbook: &mut Workbook<'_>, sheet: &str, most: usize, limit: u64) -> Result<Vec<Row>, Message> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(broken)?;
    let formats =
        reader.styles().iter().map(|style| style.number_format.as_ref().map_or("", |format| &format.format_code));
    let formats: Vec<Option<NumberFormat>> = formats.map(NumberFormat::parse).collect();
    let (mut rows, mut cells, mut line, mut size): (Vec<Row>, Vec<String>, usize, usize) = Default::default();
    while rows.len() < most
        && let Some((cell, style)) = reader.next_cell_with_style_id().map_err(broken)?
    {
        let (row, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        let text = cell_text(cell.get_value(), formats.get(style).and_then(Option::as_ref));
        if text.trim().is_empty() {
            continue;
        }
        if row < line {
            return Err(broken("its rows are out of order"));
        } else if row > line {
            rows.extend(Row::new(std::mem::replace(&mut line, row), cells.drain(..), None)?);
        }
        if column >= COLUMN_COUNT_LIMIT {
            return Err(messages::too_many_columns(row, COLUMN_COUNT_LIMIT));
        }
        size += text.len() + (column + 1).saturating_sub(cells.len()) * size_of::<Box<str>>();
        if size as u64 > limit {
            return Err(messages::unpacks_too_far(limit >> 20));
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells.get_mut(column).into_iter().for_each(|slot| slot.clone_from(&text));
    }
    rows.extend(Row::new(line, cells, None)?);
    Ok(rows)
}

pub(super) fn cell_text(value: &DataRef<'_>, format: Option<&NumberFormat>) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.replace("\r\n", "\n"),
        DataRef::SharedString(text) => text.replace("\r\n", "\n"),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Int(number) => cell_text(&DataRef::Float(*number as f64), format),
        // A spreadsheet keeps only 15 digits. Scientific notation lets the key check detect the loss.
        DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:E}").replace('E', "E+"),
        DataRef::Float(number) => match format.filter(|_| *number >= 0.0 && number.fract() == 0.0) {
            Some(format) => format.show(*number as u64),
            None => number.to_string(),
        },
        DataRef::DateTime(moment) => match moment.to_ymd_hms_milli() {
            _ if moment.is_duration() => moment.as_f64().to_string(),
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Error(error) => error.to_string(),
    }
}
