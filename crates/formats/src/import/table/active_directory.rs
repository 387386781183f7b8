//! What `csvde` and PowerShell's `Export-Csv` do to the entries of Active Directory.

use model::records::contact::composed;

use super::Table;
use crate::import::directory::attributes::is_binary;
use crate::import::directory::is_person_class;
use crate::import::messages;

/// `Export-Csv` writes the name of a list's type in place of its values.
const TYPE_NAMES: [&str; 3] = ["Microsoft.ActiveDirectory.Management.", "System.Object[]", "System.Byte[]"];

impl Table {
    pub(super) fn read_as_directory_export(&mut self) {
        let column = |name: &str| self.header.iter().position(|header| header.eq_ignore_ascii_case(name));
        let (classes, csvde_name) = (column("objectclass"), column("dn"));
        if classes.or(csvde_name).or(column("samaccountname")).is_none() {
            return;
        }
        // `csvde` exports every kind of entry unless it is given a filter. It separates values with semicolons.
        let is_other_entry = |cell: &str| {
            let classes: Vec<String> = cell.split(';').map(|class| class.trim().to_lowercase()).collect();
            !cell.is_empty() && !is_person_class(&classes)
        };
        let last = self.rows.last().map(|row| row.line).filter(|_| self.lacks_final_newline);
        let width = Some(self.header.len());
        for row in self.rows.extract_if(.., |row| {
            let is_cut_off = Some(row.line) == last && row.width < width;
            classes.is_some_and(|position| is_other_entry(row.cell(position))) && !is_cut_off
        }) {
            self.notes.push((Some(row.line), messages::left_out_other_entry()));
        }
        let binary: Vec<bool> = self.header.iter().map(|header| is_binary(&header.to_lowercase())).collect();
        for row in &mut self.rows {
            for (position, (cell, is_binary)) in row.cells.iter_mut().zip(&binary).enumerate() {
                if TYPE_NAMES.iter().any(|name| cell.starts_with(name)) {
                    *cell = "".into();
                } else if let Some(text) = from_hex(cell).filter(|_| !is_binary) {
                    *cell = composed(&text).into();
                } else if Some(position) == csvde_name && cell.contains("\\\\") {
                    // `csvde` escapes the backslash with which a name escapes its commas.
                    *cell = cell.replace("\\\\", "\\").into();
                }
            }
        }
    }
}

/// `csvde` writes text that is not ASCII as `X'…'`, with its UTF-8 bytes in hexadecimal.
fn from_hex(cell: &str) -> Option<String> {
    let digits = cell.strip_prefix("X'")?.strip_suffix('\'')?;
    let byte = |start: usize| u8::from_str_radix(digits.get(start..start + 2)?, 16).ok();
    let text = String::from_utf8((0..digits.len()).step_by(2).map(byte).collect::<Option<_>>()?).ok()?;
    (!text.contains(char::is_control)).then_some(text)
}
