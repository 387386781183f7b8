//! Reads JSON Lines, one object per line, as `rolebook export` writes them.

use api::imports::Format;
use serde_json::{Map, Value};

use super::{Row, Table};
use crate::import::ROW_LIMIT;
use crate::import::messages::{self, Message};
use crate::spreadsheet::cell;

pub fn read(text: &str) -> Result<Table, Message> {
    let lines = || (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    if lines().nth(ROW_LIMIT).is_some() {
        return Err(messages::too_many_rows(ROW_LIMIT));
    }
    let (mut header, mut rows): (Vec<String>, Vec<Row>) = Default::default();
    for (line, content) in lines() {
        let mut object: Map<String, Value> =
            serde_json::from_str(content).map_err(|_| messages::not_json_lines(line))?;
        let mut values: Vec<Value> = header.iter().map(|name| object.remove(name).unwrap_or_default()).collect();
        for (name, value) in object.into_iter().filter(|(_, value)| !value.is_null() || line == 1) {
            header.push(name);
            values.push(value);
        }
        rows.extend(Row::new(line, values.iter().map(cell), None)?);
    }
    Ok(Table {
        header,
        rows,
        format: Format::JsonLines,
        notes: Vec::new(),
        lacks_final_newline: false,
        secret_columns: Vec::new(),
        sheets: Vec::new(),
        counts_from_1904: false,
        sheet: String::new(),
    })
}
