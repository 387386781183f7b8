//! Reads a row's first day and long absence, and finds the managers whom a table names by distinguished name.

use std::collections::HashMap;

use chrono::{Datelike, Days, NaiveDate};
use model::distinguished_name;
use model::records::{DateOrder, Destination};

use super::Table;
use super::layout::Columns;
use crate::import::dates::{self, ParsedDate, YEARS_AHEAD};
use crate::import::messages::{self, Message};
use crate::import::{Feed, ReadContext};

/// Reads a day other than the last. `order` is that of the column, if its values or a setting tell. A day that cannot be
/// read is an error only if it may lie ahead, where it decides when someone is active.
pub fn read_day(
    value: &str,
    order: Option<DateOrder>,
    (line, header): (usize, &str),
    reading: &ReadContext<'_>,
) -> Result<Option<NaiveDate>, Message> {
    let latest_year = reading.now.year() + YEARS_AHEAD;
    let parsed = ParsedDate::parse(value, latest_year);
    let day = order.map_or_else(|| ParsedDate::parse_single(value, latest_year), |order| parsed.in_order(order));
    let mut readings =
        [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().filter_map(|order| parsed.in_order(order));
    if day.is_none() && readings.any(|day| day > reading.today()) {
        return Err(messages::ambiguous_dates(header, line, value));
    }
    Ok(day.filter(|_| !dates::is_no_date_placeholder(value)))
}

impl Table {
    /// A count of days in a cell without a date format would otherwise be read as counted from 1900, four years early.
    pub(super) fn convert_days_since_1904(&mut self, targets: &[Destination]) {
        use Destination::*;
        let Some(start) = NaiveDate::from_ymd_opt(1904, 1, 1).filter(|_| self.counts_from_1904) else { return };
        let is_date = |target: &Destination| {
            matches!(target, BirthDate | FirstDay | EndDate | AbsentFrom | AbsentUntil | ValidFrom | ValidUntil)
        };
        for (position, _) in targets.iter().enumerate().filter(|(_, target)| is_date(target)) {
            for row in &mut self.rows {
                let days = Some(row.cell(position)).filter(|cell| cell.len() == 5);
                let days = days.and_then(|cell| cell.parse().ok()).map(Days::new);
                if let Some(day) = days.and_then(|days| start.checked_add_days(days)) {
                    row.set_cell(position, day.to_string().into());
                }
            }
        }
    }
}

pub fn resolve_manager_names(table: &Table, columns: &Columns, feed: &mut Feed) {
    if !feed.people.iter().any(|person| person.manager.contains('=')) {
        return;
    }
    let names: HashMap<usize, &str> =
        table.rows.iter().map(|row| (row.line, columns.value_for(row, &Destination::UnitPath))).collect();
    let keys = feed
        .people
        .iter()
        .filter_map(|person| Some((distinguished_name::key_of(names.get(&person.line)?)?, person.key.clone())));
    feed.resolve_manager_names(&keys.collect());
}
