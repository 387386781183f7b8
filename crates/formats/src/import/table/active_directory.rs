//! What `csvde` and PowerShell's `Export-Csv` do to the entries of Active Directory.

use chrono::Datelike;
use model::records::contact::composed;

use super::Table;
use crate::import::dates::{self, ParsedDate, YEARS_AHEAD};
use crate::import::directory::attributes::is_binary;
use crate::import::directory::is_person_class;
use crate::import::{ReadContext, messages};

/// `Export-Csv` writes the name of a list's type in place of its values.
const TYPE_NAMES: [&str; 3] = ["Microsoft.ActiveDirectory.Management.", "System.Object[]", "System.Byte[]"];
/// The columns of `csvde` that hold one distinguished name.
const NAME_COLUMNS: [&str; 3] = ["dn", "distinguishedname", "manager"];
/// How PowerShell writes midnight, in the usual locales.
const MIDNIGHTS: [&str; 3] = [" 12:00:00 AM", " 00:00:00", " 0:00:00"];

impl Table {
    pub(super) fn read_as_directory_export(&mut self, reading: &ReadContext<'_>) {
        let column = |name: &str| self.header.iter().position(|header| header.eq_ignore_ascii_case(name));
        let (classes, csvde_name) = (column("objectclass"), column("dn"));
        let (expiry_date, expiry_ticks) = (column("accountexpirationdate"), column("accountexpires"));
        if classes.or(csvde_name).or(expiry_date).or(column("samaccountname")).is_none() {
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
        let names: Vec<String> = self.header.iter().map(|header| header.to_lowercase()).collect();
        for row in &mut self.rows {
            for (cell, column) in row.cells.iter_mut().zip(&names) {
                if let Some(text) = decoded(cell, column, csvde_name.is_some()) {
                    *cell = text.into();
                }
            }
        }
        match expiry_date {
            // Both show the same attribute, so there is nothing to ask about the second one.
            Some(position) if expiry_ticks.is_some() => {
                self.rows.iter_mut().filter_map(|row| row.cells.get_mut(position)).for_each(|cell| *cell = "".into());
            }
            Some(position) => self.turn_expiry_into_last_day(position, reading),
            None => {}
        }
    }

    /// `AccountExpirationDate` is the first moment without access. An account that ends with 31 March has 1 April, 0:00.
    fn turn_expiry_into_last_day(&mut self, position: usize, reading: &ReadContext<'_>) {
        let (latest_year, saved) = (reading.now.year() + YEARS_AHEAD, reading.source.details.date_order);
        let values = self.rows.iter().map(|row| (row.line, row.cell(position)));
        let detected = || dates::detect_order("", values, latest_year, saved).ok();
        // Without an order the cells stay as they are, and reading them asks for one.
        let Some(order) = reading.choices.date_order.or_else(detected) else { return };
        for cell in self.rows.iter_mut().filter_map(|row| row.cells.get_mut(position)) {
            // Newer versions of .NET put a narrow space before AM.
            let is_midnight = MIDNIGHTS.iter().any(|time| cell.replace('\u{202F}', " ").ends_with(time));
            let date = ParsedDate::parse(cell, latest_year).in_order(order);
            // Every date is rewritten, because the remaining ones might no longer show their order.
            if let Some(last_day) = date.and_then(|date| if is_midnight { date.pred_opt() } else { Some(date) })
                && !dates::is_no_date_placeholder(cell)
            {
                *cell = last_day.to_string().into();
            }
        }
    }
}

/// What a cell stands for. `None` if it is meant as it is.
fn decoded(cell: &str, column: &str, is_csvde: bool) -> Option<String> {
    if TYPE_NAMES.iter().any(|name| cell.starts_with(name)) {
        return Some(String::new());
    }
    // The largest number means never, as zero does. A spreadsheet rounds it to 9.22337E+18.
    if column == "accountexpires" && cell.replace(',', ".").parse::<f64>().is_ok_and(|ticks| ticks > 9e18) {
        return Some("0".to_owned());
    }
    if cell.contains("X'") && !is_binary(column) {
        let values = cell.split(';').map(|value| from_hex(value).unwrap_or_else(|| value.to_owned()));
        return Some(composed(&values.collect::<Vec<String>>().join(";")));
    }
    // `csvde` escapes the backslash with which a name escapes its commas.
    (is_csvde && NAME_COLUMNS.contains(&column)).then(|| cell.replace("\\\\", "\\"))
}

/// `csvde` writes text that is not ASCII, or has several lines, as `X'…'`, with its UTF-8 bytes in hexadecimal.
fn from_hex(cell: &str) -> Option<String> {
    let digits = cell.strip_prefix("X'")?.strip_suffix('\'')?;
    let byte = |start: usize| u8::from_str_radix(digits.get(start..start + 2)?, 16).ok();
    let text = String::from_utf8((0..digits.len()).step_by(2).map(byte).collect::<Option<_>>()?).ok()?;
    let is_binary_byte = |letter: char| letter.is_control() && !letter.is_ascii_whitespace();
    (!text.contains(is_binary_byte)).then_some(text)
}

#[cfg(test)]
mod tests {
    use model::source_records::UnitPlacement;
    use serde_json::json;

    use crate::import::testing::read;

    #[test]
    fn csvde_repeats_the_name_and_encodes_each_value_of_a_list() {
        let name = r#""CN=Brandt\\, Ida,OU=Sales\\, North,DC=test""#;
        let feed = read(format!(
            "DN,objectClass,distinguishedName,sAMAccountName,sn,otherPager,accountExpires,userAccountControl\n\
             {name},user,{name},ida,Brandt,X'4bc3b66c6e';Bonn,9.22337E+18,512\n"
        ));
        let ida = &feed.accepted()[0];
        assert_eq!(ida.placement, UnitPlacement::Department { path: vec!["Sales, North".into()], key: None });
        assert_eq!((&ida.extensions()["otherpager"], ida.is_closed()), (&json!("Köln;Bonn"), false));
    }

    #[test]
    fn csvde_encodes_a_value_of_several_lines() {
        let feed =
            read("DN,objectClass,sAMAccountName,sn,otherPager\n\"CN=Ida,DC=test\",user,ida,Brandt,X'410d0a42'\n");
        let pager = feed.accepted()[0].extensions()["otherpager"].as_str().unwrap().to_owned();
        assert_eq!(pager.split_whitespace().collect::<Vec<_>>(), ["A", "B"]);
    }

    #[test]
    fn get_aduser_gives_the_first_moment_without_access_and_counters_that_say_nothing() {
        // Now is 1 March 2030, 9:00.
        let feed = read(
            "#TYPE Microsoft.ActiveDirectory.Management.ADUser\n\
             SamAccountName,Surname,Enabled,AccountExpirationDate,LastLogonDate,BadLogonCount,PropertyCount,MemberOf\n\
             ida,Brandt,True,3/1/2030 12:00:00 AM,2/27/2030 8:01:02 AM,1,9,Microsoft.ActiveDirectory.Management.ADPropertyValueCollection\n\
             omar,Reyes,True,3/2/2030 12:00:00 AM,,0,9,\n\
             lena,Falk,True,3/31/2030 5:00:00 PM,,0,9,\n\
             theo,Lind,False,,2/27/2030 8:01:02 AM,0,9,\n",
        );
        assert_eq!(
            feed.accepted().iter().map(|person| person.is_closed()).collect::<Vec<_>>(),
            [true, false, false, true]
        );
        assert_eq!(feed.people[3].extensions(), json!({}));
    }

    #[test]
    fn both_forms_of_the_expiry_raise_no_question() {
        let feed = read(
            "SamAccountName,Surname,AccountExpirationDate,accountExpires\nida,Brandt,4/15/2020 12:00:00 AM,132313824000000000\n",
        );
        assert!(feed.accepted()[0].is_closed() && feed.notes.is_empty(), "{:?}", feed.notes);
    }
}
