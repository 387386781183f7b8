//! Reads CSV and similar files, detecting the separator.

use std::cmp::Reverse;
use std::io::{Read, Take};

use api::imports::Format;
use csv::{ReaderBuilder, StringRecord};

use super::{HEADER_SEARCH_ROWS, Row, Table};
use crate::import::messages::{self, Message};
use crate::import::{Corrections, ROW_LIMIT};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many bytes are sampled to detect the separator.
const SAMPLE_SIZE: usize = 64 * 1024;
/// Each cell of a row costs memory even if it is empty, so reading a row stops at this length.
const ROW_MEGABYTES: u64 = 2;

pub fn read(text: &str, corrections: &Corrections<'_>) -> Result<Table, Message> {
    let (declared, text) = declared_separator(text);
    let separator = declared.unwrap_or_else(|| detect_separator(text, corrections));
    // Counting comes first, so that a file past the limit is refused before any of it is kept.
    if text.matches('\n').count() > ROW_LIMIT {
        let (mut reader, mut record, mut count) = (reader(text, separator), StringRecord::new(), 0);
        while read_row(&mut reader, &mut record).unwrap_or(false) {
            count += usize::from(!record.as_slice().is_empty());
            if count > ROW_LIMIT + 1 {
                return Err(messages::too_many_rows(ROW_LIMIT));
            }
        }
    }
    let mut table = Table::new(rows(text, separator, usize::MAX)?, Format::Delimited, corrections);
    table.lacks_final_newline = !text.ends_with('\n');
    // An unclosed quote swallows whole rows, whose people would then count as missing.
    let width = table.header.len().max(2);
    let holds_row =
        |cell: &str| cell.split('\n').skip(1).any(|line| line.matches(char::from(separator)).count() + 1 >= width);
    let runs_to_the_end =
        |row: &Row| table.rows.last().is_some_and(|last| last.line == row.line) && text.matches('"').count() % 2 == 1;
    match table
        .rows
        .iter()
        .find(|row| row.filled().any(|cell| cell.contains('\n') && (holds_row(cell) || runs_to_the_end(row))))
    {
        Some(row) => Err(messages::open_quote(row.line)),
        None => Ok(table),
    }
}

/// Splits off Excel's `sep=;` line. The line break stays in the text, so that line numbers do not shift.
fn declared_separator(text: &str) -> (Option<u8>, &str) {
    let (first, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
    match first.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
            (Some(*separator), rest)
        }
        _ => (None, text),
    }
}

/// Picks the separator that yields the most known column names, and in a tie the most rows of equal width.
fn detect_separator(text: &str, corrections: &Corrections<'_>) -> u8 {
    let start = text.trim_start();
    let sample = start.get(..start.floor_char_boundary(SAMPLE_SIZE)).unwrap_or(start);
    let rank = |separator: &u8| {
        let rows = rows(sample, *separator, HEADER_SEARCH_ROWS).unwrap_or_default();
        let alike = |row: &Row| rows.iter().filter(|other| other.width == row.width && row.width > Some(1)).count();
        Reverse((
            rows.iter().map(|row| row.header_score(corrections)).max(),
            rows.iter().map(|row| (alike(row), row.width)).max(),
        ))
    };
    SEPARATORS.into_iter().filter(|separator| sample.contains(char::from(*separator))).min_by_key(rank).unwrap_or(b',')
}

fn reader(text: &str, separator: u8) -> csv::Reader<Take<&[u8]>> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes().take(0))
}

/// Returns false at the end of the file.
fn read_row(reader: &mut csv::Reader<Take<&[u8]>>, record: &mut StringRecord) -> Result<bool, Message> {
    let line = reader.position().line() as usize;
    reader.get_mut().set_limit(ROW_MEGABYTES << 20);
    let outcome = reader.read_record(record);
    if reader.get_ref().limit() == 0 {
        return Err(messages::row_too_long(line, ROW_MEGABYTES));
    }
    outcome.map_err(|_| messages::not_text())
}

fn rows(text: &str, separator: u8, most: usize) -> Result<Vec<Row>, Message> {
    let tightened = (text.contains(" \"") || text.contains("\t\""))
        .then(|| without_padding_before_quotes(text, char::from(separator)));
    let text = tightened.as_deref().unwrap_or(text);
    let (mut reader, mut record, mut rows) = (reader(text, separator), StringRecord::new(), Vec::new());
    while rows.len() < most && read_row(&mut reader, &mut record)? {
        // The `csv` crate reports a record's position as that of the empty lines before it, so skip those.
        let line = record.position().map_or(0, |position| {
            position.line() as usize
                + text.bytes().skip(position.byte() as usize).take_while(|byte| *byte == b'\n').count()
        });
        rows.extend(Row::new(line, &record, Some(record.len()))?);
    }
    Ok(rows)
}

/// Removes the spaces before an opening quote. CSV allows none there, but people write `a, "b, c"`.
fn without_padding_before_quotes(text: &str, separator: char) -> String {
    let (mut tight, mut cell_start, mut is_blank, mut is_quoted, mut is_open) =
        (String::with_capacity(text.len()), 0, true, false, false);
    for letter in text.chars() {
        if letter == '"' && (is_blank || is_quoted) {
            if is_blank {
                tight.truncate(cell_start);
            }
            (is_quoted, is_open) = (true, !is_open);
        }
        tight.push(letter);
        is_blank &= letter.is_whitespace();
        if !is_open && (letter == separator || letter == '\n') {
            (cell_start, is_blank, is_quoted) = (tight.len(), true, false);
        }
    }
    tight
}
