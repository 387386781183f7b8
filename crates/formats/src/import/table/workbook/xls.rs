//! XLS workbooks, from Excel 95 on. calamine would load all sheets with a copy of each shared text for every cell, which
//! a small file can make gigabytes, and it keeps the number formats to itself.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType};
use encoding_rs::{Encoding, WINDOWS_1252};

use super::cells::{Budget, Rows, cell_text};
use super::number_format::{NumberFormat, is_date_format};
use super::xls_records::Record;
use super::{Workbook, broken};
use crate::import::messages::{self, Message};

// The kinds of record, by their names in [MS-XLS].
const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000A;
const DATE_1904: u16 = 0x0022;
const FILE_PASS: u16 = 0x002F;
const CODE_PAGE: u16 = 0x0042;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00BD;
const R_STRING: u16 = 0x00D6;
const XF: u16 = 0x00E0;
const MERGE_CELLS: u16 = 0x00E5;
const SST: u16 = 0x00FC;
const LABEL_SST: u16 = 0x00FD;
const RECALC_ID: u16 = 0x01C1;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const STRING: u16 = 0x0207;
const RK: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const BOF: u16 = 0x0809;

const EXCEL_95: u16 = 0x0500;

#[derive(Default)]
pub struct Xls {
    stream: Vec<u8>,
    /// Each visible sheet's name, and where its records begin in the stream.
    sheets: Vec<(String, usize)>,
    shared_texts: Vec<String>,
    /// For each cell style, the number of its format.
    styles: Vec<u16>,
    formats: HashMap<u16, String>,
    code_page: Option<&'static Encoding>,
    counts_from_1904: bool,
    /// The program that wrote the file says that it has calculated the formulas.
    is_calculated: bool,
}

#[derive(PartialEq)]
enum Value {
    Number(f64),
    Text(String),
    Shared(u32),
}

struct Cell {
    /// The row and the column, counted from zero.
    place: (u16, u16),
    style: u16,
    value: Value,
    is_formula: bool,
}

impl Xls {
    pub fn open(bytes: &[u8], budget: Budget) -> Result<Self, Message> {
        let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes)).map_err(broken)?, Vec::new());
        // An XLSX workbook with a password is a compound file too.
        if file.is_stream("EncryptedPackage") {
            return Err(messages::protected_workbook());
        }
        let content = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(broken)?;
        content.take(bytes.len() as u64).read_to_end(&mut stream).map_err(broken)?;
        let globals = Self::globals(&stream, budget)?;
        Ok(Self { stream, ..globals })
    }

    /// Reads the records before the first sheet, which hold what all sheets share.
    fn globals(stream: &[u8], mut budget: Budget) -> Result<Self, Message> {
        let (mut book, mut record) = (Self::default(), Record::first_of(stream)?);
        while record.kind != EOF {
            match record.kind {
                BOF => book.code_page = (record.u16()? == EXCEL_95).then_some(WINDOWS_1252),
                CODE_PAGE if book.code_page.is_some() => {
                    book.code_page = codepage::to_encoding(record.u16()?).or(book.code_page);
                }
                FILE_PASS => return Err(messages::protected_workbook()),
                DATE_1904 => book.counts_from_1904 = record.u16()? == 1,
                RECALC_ID => book.is_calculated = true,
                XF => book.styles.push(record.u16().and_then(|_font| record.u16())?),
                FORMAT => {
                    let number = record.u16()?;
                    let length = if book.code_page.is_some() {
                        u8::from_le_bytes(record.bytes()?).into()
                    } else {
                        record.u16()?
                    };
                    book.formats.insert(number, record.string(length.into(), book.code_page).unwrap_or_default());
                }
                BOUND_SHEET => {
                    let (start, [visibility, kind, length]) = (record.u32()?, record.bytes()?);
                    let name = record.string(length.into(), book.code_page)?;
                    budget.spend(size_of::<(String, usize)>() + name.len())?;
                    book.sheets.extend((visibility & 3 == 0 && kind == 0).then_some((name, start as usize)));
                }
                SST => {
                    let (_uses, count) = (record.u32()?, record.u32()? as usize);
                    while book.shared_texts.len() < count && record.has_more() {
                        let text = book.text_in(&mut record)?;
                        budget.spend(size_of::<String>() + text.len())?;
                        book.shared_texts.push(text);
                    }
                }
                _ => {}
            }
            record = Record::first_of(record.rest)?;
        }
        Ok(book)
    }

    fn text_in(&self, record: &mut Record<'_>) -> Result<String, Message> {
        let length = record.u16()?;
        record.string(length.into(), self.code_page)
    }

    /// The cells of the sheet that begins here, in the order of the file. Tells `rows` which are merged.
    fn cells(&self, start: usize, rows: &mut Rows) -> Result<Vec<Cell>, Message> {
        let (mut cells, mut depth, mut budget): (Vec<Cell>, usize, _) = (Vec::new(), 0, rows.budget);
        let mut record = Record::first_of(self.stream.get(start..).unwrap_or_default())?;
        loop {
            let known = cells.len();
            match record.kind {
                BOF => depth += 1,
                EOF if depth <= 1 => return Ok(cells),
                EOF => depth -= 1,
                // A chart within the sheet has cells of its own.
                _ if depth > 1 => {}
                STRING => {
                    let text = self.text_in(&mut record)?;
                    cells
                        .last_mut()
                        .filter(|cell| cell.is_formula)
                        .into_iter()
                        .for_each(|cell| cell.value = Value::Text(text.clone()));
                }
                MERGE_CELLS => {
                    for _ in 0..record.u16()? {
                        let (top, bottom, left, _right) = (record.u16()?, record.u16()?, record.u16()?, record.u16()?);
                        rows.merge(usize::from(top) + 1..usize::from(bottom) + 2, left.into());
                    }
                }
                MUL_RK => {
                    let (row, first) = (record.u16()?, record.u16()?);
                    for column in (first..=u16::MAX).take(record.data.len() / 6) {
                        let (style, value) = (record.u16()?, Value::Number(record.packed_number()?));
                        cells.push(Cell { place: (row, column), style, value, is_formula: false });
                    }
                }
                NUMBER | RK | LABEL | R_STRING | LABEL_SST | BOOL_ERR | FORMULA => {
                    let (place, style) = ((record.u16()?, record.u16()?), record.u16()?);
                    cells.push(Cell {
                        place,
                        style,
                        value: self.value(&mut record)?,
                        is_formula: record.kind == FORMULA,
                    });
                }
                _ => {}
            }
            budget.spend((cells.len() - known) * size_of::<Cell>())?;
            record = Record::first_of(record.rest)?;
        }
    }

    fn value(&self, record: &mut Record<'_>) -> Result<Value, Message> {
        let flag_or_error = |code: u8, is_error: bool| match (is_error, code) {
            (false, _) => Value::Text((code != 0).to_string()),
            (true, 0x2A) => Value::Text("#N/A".to_owned()),
            (true, _) => Value::Text("#VALUE!".to_owned()),
        };
        Ok(match record.kind {
            NUMBER => Value::Number(f64::from_le_bytes(record.bytes()?)),
            RK => Value::Number(record.packed_number()?),
            LABEL_SST => Value::Shared(record.u32()?),
            BOOL_ERR => record.bytes().map(|[code, is_error]| flag_or_error(code, is_error != 0))?,
            FORMULA => match record.bytes()? {
                [kind @ (1 | 2), _, code, _, _, _, 0xFF, 0xFF] => flag_or_error(code, kind == 2),
                // If the text is not empty, it follows in a record of its own.
                [.., 0xFF, 0xFF] => Value::Text(String::new()),
                number => Value::Number(f64::from_le_bytes(number)),
            },
            _ => Value::Text(self.text_in(record)?),
        })
    }

    fn shown(&self, number: f64, style: u16) -> String {
        let format = self.styles.get(usize::from(style)).copied().unwrap_or_default();
        let code = self.formats.get(&format);
        // These are the numbers of the built-in formats for dates and times.
        if code.map_or(matches!(format, 14..=22 | 27..=36 | 45 | 47 | 50..=58), |code| is_date_format(code)) {
            let date = ExcelDateTime::new(number, ExcelDateTimeType::DateTime, self.counts_from_1904);
            return cell_text(&DataRef::DateTime(date), None);
        }
        cell_text(&DataRef::Float(number), code.and_then(|code| NumberFormat::parse(code)).as_ref())
    }
}

impl Workbook for Xls {
    fn counts_from_1904(&self) -> bool {
        self.counts_from_1904
    }

    fn sheets(&self) -> Vec<String> {
        self.sheets.iter().map(|(name, _)| name.clone()).collect()
    }

    fn read(&mut self, sheet: &str, rows: &mut Rows) -> Result<Option<Message>, Message> {
        let (_, start) = self.sheets.iter().find(|(name, _)| name == sheet).ok_or_else(|| broken("no sheet"))?;
        let mut cells = self.cells(*start, rows)?;
        // Some programs write column by column.
        cells.sort_by_key(|cell| cell.place);
        for Cell { place: (row, column), style, value, .. } in &cells {
            let text = match value {
                Value::Number(number) => &self.shown(*number, *style),
                Value::Text(text) => text,
                Value::Shared(index) => {
                    self.shared_texts.get(*index as usize).ok_or_else(|| broken("a text is missing"))?
                }
            };
            rows.add(usize::from(*row) + 1, usize::from(*column), text)?;
            if rows.is_full() {
                return Ok(None);
            }
        }
        // In XLS a formula always has a result. A program that cannot calculate writes zero or an empty text for each.
        let mut formulas = cells.iter().filter(|cell| cell.is_formula);
        let is_placeholder = |cell: &Cell| [Value::Number(0.0), Value::Text(String::new())].contains(&cell.value);
        let lacks_results = !self.is_calculated && formulas.clone().all(is_placeholder);
        let first = formulas.next().filter(|_| lacks_results).map(|cell| cell.place);
        Ok(first.map(|(row, column)| messages::formula_without_value(usize::from(row) + 1, usize::from(column) + 1)))
    }
}
