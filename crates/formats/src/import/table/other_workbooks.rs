//! XLS and ODS workbooks, which calamine loads as a whole.

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Ods, Reader, Sheet, Xls, XlsError};

use super::Row;
use super::workbook::{Sheets, broken, cell_text};
use crate::import::messages::{self, Message};

pub struct Loaded<'a>(calamine::Sheets<Cursor<&'a [u8]>>);

pub fn open_xls(bytes: &[u8]) -> Result<Loaded<'_>, Message> {
    // An XLSX workbook with a password is an OLE compound file too, with a stream of this name.
    let encrypted: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    match Xls::new(Cursor::new(bytes)) {
        Ok(workbook) => Ok(Loaded(calamine::Sheets::Xls(workbook))),
        Err(XlsError::Password) => Err(messages::protected_workbook()),
        Err(_) if bytes.windows(encrypted.len()).any(|name| name == encrypted) => Err(messages::protected_workbook()),
        Err(error) => Err(broken(error)),
    }
}

/// `None` if the archive is no OpenDocument file.
pub fn open_ods(bytes: &[u8], limit: u64) -> Result<Option<Loaded<'_>>, Message> {
    let (mut archive, mut content) = (zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?, Vec::new());
    let Ok(mut part) = archive.by_name("content.xml") else { return Ok(None) };
    part.read_to_end(&mut content).map_err(broken)?;
    if expanded_size(&String::from_utf8_lossy(&content)) > limit {
        return Err(messages::unpacks_too_far(limit >> 20));
    }
    Ok(Some(Loaded(calamine::Sheets::Ods(Ods::new(Cursor::new(bytes)).map_err(broken)?))))
}

/// An estimate of the bytes that the cells take once rows and cells that are marked as repeated have been written out.
fn expanded_size(content: &str) -> u64 {
    let repeats = |element: &str, attribute: &str| -> u64 {
        let value = element.split('>').next().and_then(|tag| tag.split_once(attribute)?.1.split(['"', '\'']).nth(1));
        value.and_then(|value| value.parse::<u32>().ok()).map_or(1, u64::from)
    };
    let is_filled =
        |element: &str| element.contains("office:") && element.contains("value") || element.contains("table:formula");
    let sheet_size = |sheet: &str| {
        let (mut rows, mut height, mut width, mut text) = (0, 0, 0, 0_u64);
        for row in sheet.split("<table:table-row").skip(1) {
            let (times, mut columns) = (repeats(row, "number-rows-repeated"), 0);
            rows += times;
            for cell in row.split("table-cell").skip(1).filter(|cell| !cell.starts_with('>')) {
                let across = repeats(cell, "number-columns-repeated");
                columns += across;
                if is_filled(cell) {
                    (height, width) = (rows, columns.max(width));
                    text = text.saturating_add(times.saturating_mul(across).saturating_mul(cell.len() as u64));
                }
            }
        }
        text.saturating_add(height.saturating_mul(width).saturating_mul(size_of::<Data>() as u64))
    };
    content.split("</table:table>").map(sheet_size).fold(0, u64::saturating_add)
}

impl Sheets for Loaded<'_> {
    fn list(&self) -> &[Sheet] {
        self.0.sheets_metadata()
    }

    fn rows(&mut self, sheet: &str, most: usize) -> Result<Vec<Row>, Message> {
        let range = self.0.worksheet_range(sheet).map_err(broken)?;
        let first_line = range.start().map_or(0, |(row, _)| row as usize) + 1;
        let rows = (first_line..).zip(range.rows()).map(|(line, cells)| Row::new(line, cells.iter().map(text), None));
        rows.filter_map(Result::transpose).take(most).collect()
    }
}

fn text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => cell_text(&DataRef::Float(*number), None),
        Data::DateTime(moment) => cell_text(&DataRef::DateTime(*moment), None),
        other => other.to_string().replace("\r\n", "\n"),
    }
}
