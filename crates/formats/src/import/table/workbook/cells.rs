//! Turns the cells of a sheet into rows of text, within a limit on their size.

use std::ops::Range;

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType};
use model::records::COLUMN_COUNT_LIMIT;

use super::number_format::NumberFormat;
use super::{Row, broken};
use crate::import::messages::{self, Message};
use crate::import::table::row::is_padding;

/// The counts of days that a spreadsheet can show as a date, up to the year 9999.
const DATE_SERIALS: Range<f64> = 0.0..2_958_466.0;

/// A number of bytes that reading may still spend.
#[derive(Clone, Copy)]
pub struct Budget {
    limit: u64,
    spent: u64,
}

impl Budget {
    pub fn of(limit: u64) -> Self {
        Self { limit, spent: 0 }
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Message> {
        self.spent = self.spent.saturating_add(bytes as u64);
        if self.spent > self.limit { Err(messages::unpacks_too_far(self.limit >> 20)) } else { Ok(()) }
    }
}

/// Collects cells row by row. Each cell counts against the budget, since one long text can be shared by all of them.
pub struct Rows {
    rows: Vec<Row>,
    most: usize,
    line: usize,
    cells: Vec<String>,
    /// The lines and the column of each cell that is merged over several rows.
    merged: Vec<(Range<usize>, usize)>,
    pub budget: Budget,
}

impl Rows {
    pub fn new(most: usize, budget: Budget) -> Self {
        Self { rows: Vec::new(), most, line: 0, cells: Vec::new(), merged: Vec::new(), budget }
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() >= self.most
    }

    /// Lines count from one, and columns from zero.
    pub fn add(&mut self, line: usize, column: usize, text: &str) -> Result<(), Message> {
        if is_blank(text) {
            return self.budget.spend(text.len());
        }
        if line < self.line {
            return Err(broken("its rows are out of order"));
        } else if line > self.line {
            self.rows.extend(Row::new(std::mem::replace(&mut self.line, line), self.cells.drain(..), None)?);
        }
        if column >= COLUMN_COUNT_LIMIT {
            return Err(messages::too_many_columns(line, COLUMN_COUNT_LIMIT));
        }
        self.budget.spend(text.len() + (column + 1).saturating_sub(self.cells.len()) * size_of::<Box<str>>())?;
        self.cells.resize(self.cells.len().max(column + 1), String::new());
        self.cells.get_mut(column).into_iter().for_each(|slot| *slot = text.replace("\r\n", "\n"));
        Ok(())
    }

    pub fn merge(&mut self, lines: Range<usize>, column: usize) {
        self.merged.extend((lines.len() > 1 && column < COLUMN_COUNT_LIMIT).then_some((lines, column)));
    }

    /// A merged cell counts for every row that it spans, as it does for someone who looks at the sheet. The file has
    /// its value in the top row alone, and may keep hidden values below it.
    pub fn finish(mut self) -> Result<Vec<Row>, Message> {
        self.rows.extend(Row::new(self.line, self.cells, None)?);
        for (lines, column) in self.merged {
            let first = self.rows.partition_point(|row| row.line < lines.start);
            let top = self.rows.get(first).filter(|row| row.line == lines.start);
            let text: Box<str> = top.map_or("", |row| row.cell(column)).into();
            for row in self.rows.iter_mut().skip(first).take_while(|row| lines.contains(&row.line)) {
                self.budget
                    .spend(text.len() + (column + 1).saturating_sub(row.cells.len()).max(1) * size_of::<Box<str>>())?;
                row.set_cell(column, text.clone());
            }
        }
        self.rows.retain(|row| !row.cells.is_empty());
        Ok(self.rows)
    }
}

pub fn is_blank(text: &str) -> bool {
    text.chars().all(is_padding)
}

pub fn cell_text(value: &DataRef<'_>, format: Option<&NumberFormat>) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Int(number) => cell_text(&DataRef::Float(*number as f64), format),
        // A spreadsheet keeps only 15 digits. Scientific notation lets the key check detect the loss.
        DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:E}").replace('E', "E+"),
        DataRef::Float(number) => match format.filter(|_| *number >= 0.0 && number.fract() == 0.0) {
            Some(format) => format.show(*number as u64),
            None => number.to_string(),
        },
        DataRef::DateTime(moment) => date_text(*moment),
        DataRef::Error(error) => error.to_string(),
    }
}

fn date_text(moment: ExcelDateTime) -> String {
    let serial = moment.as_f64();
    // A number such as 20200131 would otherwise become the last day of 9999, which means "never".
    if moment.is_duration() || !DATE_SERIALS.contains(&serial) {
        return serial.to_string();
    }
    // Day zero means no date. Counted from 1904 it would look like a real one.
    let moment = if serial < 1.0 { ExcelDateTime::new(serial, ExcelDateTimeType::DateTime, false) } else { moment };
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
