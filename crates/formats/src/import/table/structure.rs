//! Finds the header among the rows of a table, and drops titles, totals and other rows that are not data.

use api::imports::Format;

use super::{HEADER_SEARCH_ROWS, Row, Table};
use crate::import::{Corrections, messages};

impl Table {
    /// The header is the first row with the most known column names. If no name is known, it is the first row with the
    /// most filled cells.
    pub(super) fn new(mut rows: Vec<Row>, format: Format, corrections: &Corrections<'_>) -> Self {
        let scores: Vec<usize> =
            rows.iter().take(HEADER_SEARCH_ROWS).map(|row| row.header_score(corrections)).collect();
        let is_any_known = scores.iter().any(|score| *score > 0);
        let rank = |(position, row): &(usize, &Row)| {
            std::cmp::Reverse(if is_any_known {
                scores.get(*position).copied().unwrap_or(0)
            } else {
                row.filled().count()
            })
        };
        let position = rows.iter().take(HEADER_SEARCH_ROWS).enumerate().min_by_key(rank).map(|(position, _)| position);
        let mut above: Vec<Row> = rows.drain(..position.map_or(0, |position| position + 1)).collect();
        let (names, width) = above.pop().map(|row| (row.cells, row.width)).unwrap_or_default();

        let mut skipped: Vec<usize> = above.iter().map(|row| row.line).collect();
        let footer = if names.len() > 1 { footer_start(&rows) } else { rows.len() };
        let footer: Vec<Row> = rows.split_off(footer);
        let (first, last) = (rows.first().map(|row| row.line), rows.last().map(|row| row.line));
        rows.retain(|row| {
            let is_example = Some(row.line) == first
                && ["example:", "beispiel:"].iter().any(|word| row.cell(0).to_lowercase().starts_with(word));
            let is_comment =
                (row.cell(0).starts_with("# ") || row.cell(0) == "```") && names.len() > 1 && row.width < width;
            let is_second_header = Some(row.line) == first && row.header_score(corrections) * 2 > names.len().max(4);
            let is_skipped = row.cells == names
                || is_second_header
                || is_example
                || is_comment
                || (Some(row.line) == last && row.is_total());
            skipped.extend(is_skipped.then_some(row.line));
            !is_skipped
        });

        skipped.extend(footer.iter().map(|row| row.line));
        // A column without a name is kept if it is within the header's width and some row has a value in it.
        let used = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut header: Vec<String> = Vec::new();
        for position in 0..names.len().max(used.min(width.unwrap_or(used))) {
            let name = names
                .get(position)
                .map(|name| name.split_whitespace().collect::<Vec<&str>>().join(" "))
                .filter(|name| !name.is_empty());
            let name = name.unwrap_or_else(|| format!("Column {}", position + 1));
            header.push(if header.contains(&name) { format!("{name} {}", position + 1) } else { name });
        }
        let notes = skipped.into_iter().map(|line| (Some(line), messages::skipped_row())).collect();
        Self {
            header,
            rows,
            format,
            notes,
            lacks_final_newline: false,
            secret_columns: Vec::new(),
            sheets: Vec::new(),
            counts_from_1904: false,
            sheet: String::new(),
        }
    }
}

/// The position at which the remarks below a table begin. Remarks are rows of one cell, and the first of them must not
/// look like a row that was cut off.
fn footer_start(rows: &[Row]) -> usize {
    let is_remark = |(above, row): &(&Row, &Row)| {
        let is_set_off =
            row.line > above.line + 1 + above.filled().map(|cell| cell.matches('\n').count()).sum::<usize>();
        row.cell(0).contains(' ')
            && (is_set_off || row.cell(0).contains(|letter: char| letter == ':' || letter.is_ascii_digit()))
    };
    let Some(last_full) = rows.iter().rposition(|row| row.cells.len() > 1) else { return rows.len() };
    let pairs = rows.iter().zip(rows.iter().skip(1)).enumerate().skip(last_full);
    pairs.filter(|(_, pair)| is_remark(pair)).map(|(above, _)| above + 1).min().unwrap_or(rows.len())
}
