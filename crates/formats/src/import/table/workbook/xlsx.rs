//! XLSX workbooks, which calamine reads cell by cell.

use std::io::Cursor;

use calamine::{DataRef, Reader, Sheet, SheetType, SheetVisible};

use super::cells::{Rows, cell_text};
use super::number_format::NumberFormat;
use super::{Workbook, broken};
use crate::import::messages::{self, Message};

pub struct Xlsx<'a>(calamine::Xlsx<Cursor<&'a [u8]>>);

impl<'a> Xlsx<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Message> {
        calamine::Xlsx::new(Cursor::new(bytes)).map(Self).map_err(broken)
    }
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<String> {
        let is_shown = |sheet: &&Sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet;
        self.0.sheets_metadata().iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect()
    }

    fn counts_from_1904(&self) -> bool {
        self.0.has_1904_epoch()
    }

    fn read(&mut self, sheet: &str, rows: &mut Rows) -> Result<Option<Message>, Message> {
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(broken)?;
        let formats =
            reader.styles().iter().map(|style| style.number_format.as_ref().map_or("", |format| &format.format_code));
        let formats: Vec<Option<NumberFormat>> = formats.map(NumberFormat::parse).collect();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(broken)? {
            let (row, column) = cell.get_position();
            let text = cell_text(cell.get_value(), formats.get(style).and_then(Option::as_ref));
            rows.add(row as usize + 1, column as usize, &text)?;
            if rows.is_full() {
                return Ok(None);
            }
        }
        drop(reader);
        for area in self.0.merge_cells_by_sheet_name(sheet).map_err(broken)? {
            rows.merge(area.start.0 as usize + 1..area.end.0 as usize + 2, area.start.1 as usize);
        }
        // calamine gives either a cell's style or its formula, so the formulas take a pass of their own.
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(broken)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(broken)? {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                return Ok(Some(messages::formula_without_value(cell.pos.0 as usize + 1, cell.pos.1 as usize + 1)));
            }
        }
        Ok(None)
    }
}
