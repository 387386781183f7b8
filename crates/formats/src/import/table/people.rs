//! Reads the rows of a table of people.

use api::imports::Format;
use chrono::{Datelike, NaiveDate};
use model::distinguished_name;
use model::records::contact::name_key;
use model::records::*;
use model::source_records::UnitPlacement;

use super::layout::Columns;
use super::leaving::Leaving;
use super::{Row, Table, days, exported, headers};
use crate::import::corrections::normalized_name;
use crate::import::dates::{self, ParsedDate, YEARS_AHEAD};
use crate::import::directory::locks;
use crate::import::messages::{self, Message};
use crate::import::{Feed, FeedPerson, ReadContext, Rejection, complete_names, fields};

struct Reader<'a> {
    table: &'a Table,
    columns: &'a Columns,
    leaving: &'a Leaving,
    reading: &'a ReadContext<'a>,
    /// For each date column, its date order and the latest year that a two-digit year can mean.
    dates: Vec<Option<(DateOrder, i32)>>,
    hire_dates: Vec<usize>,
    /// The column that gives the names which a row lacks, even if it is kept as an extension.
    full_names: Option<usize>,
}

pub fn read(
    table: &Table,
    columns: &Columns,
    leaving: &Leaving,
    reading: &ReadContext<'_>,
    feed: &mut Feed,
) -> Result<(), Message> {
    if columns.key.or(columns.position(&Destination::Username)).or(columns.position(&Destination::Email)).is_none() {
        return Err(messages::no_key(&table.header.join(", ")));
    }
    let dates = (0..table.header.len())
        .map(|position| date_order(table, columns, reading, position))
        .collect::<Result<_, _>>()?;
    for ((header, target), _) in
        table.header.iter().zip(&columns.targets).zip(&columns.secret).filter(|(_, is_secret)| **is_secret)
    {
        if *target != Destination::Password || !reading.choices.passwords {
            feed.note(messages::left_out_secret(header));
        }
    }
    let mapped = table.header.iter().zip(&columns.targets).filter(|(_, target)| target.is_about_leaving());
    feed.leaving_columns =
        mapped.map(|(column, field)| Mapping { column: column.clone(), field: field.clone() }).collect();
    let is_gone = |earlier: &&Mapping| columns.position(&earlier.field).is_none();
    feed.gone_columns = reading.source.details.leaving_columns.iter().filter(is_gone).cloned().collect();
    for Mapping { column, .. } in feed.gone_columns.clone() {
        feed.note(messages::leaving_column_gone(&column));
    }
    leaving.questions(table).for_each(|question| feed.note(question));
    feed.fields = (!columns.is_export).then(|| columns.fields().into());
    let hire_dates = (0..)
        .zip(&table.header)
        .filter(|(_, header)| headers::is_hire_date(header))
        .map(|(position, _)| position)
        .collect();
    let is_kept = |position: &usize| matches!(columns.targets.get(*position), Some(Destination::Extension(_)));
    let named_so =
        columns.meanings(table).filter(|(position, target, _)| *target == Destination::FullName && is_kept(position));
    let full_names = columns
        .position(&Destination::FullName)
        .or(named_so.min_by_key(|(.., rank)| *rank).map(|(position, ..)| position));
    let reader = Reader { table, columns, leaving, reading, dates, hire_dates, full_names };
    for row in &table.rows {
        feed.line = Some(row.line);
        reader.read(row, feed);
    }
    if columns.is_export {
        exported::fall_back_to_home(reading, feed);
        exported::resolve_managers(table, feed);
    }
    days::resolve_manager_names(table, columns, feed);
    Ok(())
}

fn date_order(
    table: &Table,
    columns: &Columns,
    reading: &ReadContext<'_>,
    position: usize,
) -> Result<Option<(DateOrder, i32)>, Message> {
    let (year, declared) = (reading.now.year(), &reading.configuration.extensions);
    let latest_year = match columns.targets.get(position) {
        Some(Destination::BirthDate) => year,
        Some(target) if target.is_day() => year + YEARS_AHEAD,
        Some(Destination::Extension(name))
            if declared.iter().any(|field| field.name == *name && field.value_type == ValueType::Date) =>
        {
            year + YEARS_AHEAD
        }
        _ => return Ok(None),
    };
    let header = table.header.get(position).map_or("", String::as_str);
    // A header such as `Born (DD/MM/YYYY)` states the order.
    let stated = [(["ddmm", "ttmm"], DateOrder::DayFirst), (["mmddy", "mmttj"], DateOrder::MonthFirst)]
        .into_iter()
        .find(|(marks, _)| marks.iter().any(|mark| normalized_name(header).contains(mark)));
    let values = table
        .rows
        .iter()
        .filter(|row| table.width_error(row).is_none())
        .map(|row| (row.line, columns.value(row, position)));
    let decide = || {
        dates::detect_order(
            header,
            values,
            latest_year,
            stated.map(|(_, order)| order).or(reading.source.details.date_order),
        )
    };
    match reading.choices.date_order.map_or_else(decide, Ok) {
        // Past hire dates decide nothing, so they are no reason to refuse a file. Each is then read by itself.
        Err(_)
            if columns
                .targets
                .get(position)
                .is_some_and(|target| target.is_day() && *target != Destination::EndDate) =>
        {
            Ok(None)
        }
        order => Ok(Some((order?, latest_year))),
    }
}

impl Reader<'_> {
    fn read(&self, row: &Row, feed: &mut Feed) {
        if let Some(reason) = self.table.width_error(row) {
            // The row's key could be in any cell, or be truncated.
            feed.mentioned.extend(row.filled().map(name_key));
            feed.incomplete |= row.cells.len() < self.table.header.len()
                && self.columns.key.is_none_or(|key| key + 1 >= row.cells.len());
            return feed.reject(row.line, reason);
        }
        let mut person = FeedPerson { line: row.line, placement: self.placement(row), ..FeedPerson::default() };
        for (position, (target, header)) in self.columns.targets.iter().zip(&self.table.header).enumerate() {
            let value = self.columns.value(row, position);
            if *target == Destination::EndDate && self.is_rehired(row, position) {
                feed.note(messages::rehired());
            } else if *target == Destination::Status && value.is_empty() {
                feed.note(messages::empty_status(header));
            } else if !value.is_empty()
                && let Err(fault) = self.read_cell(&mut person, (position, header), target, value, feed)
            {
                person.fault.get_or_insert(fault);
            }
        }
        // Without a status column, an empty cell for "blocked" or for the end date means that the person is active.
        person.lacks_status = match self.columns.position(&Destination::Status) {
            Some(position) => self.columns.value(row, position).is_empty(),
            None => {
                self.columns.position(&Destination::Blocked).or(self.columns.position(&Destination::EndDate)).is_none()
            }
        };
        complete_names(&mut person.details, self.full_names.map_or("", |position| self.columns.value(row, position)));
        self.settle_days(row, &mut person);
        if !self.reading.has_left(&person) {
            person.fault = person.fault.or_else(|| self.leaving.question_for(self.table, self.columns, row));
        }
        match self.key(row, &mut person.details) {
            Ok(key) => person.key = key,
            Err(reason) => {
                feed.mentioned.extend(person.details.sign_in_names().map(|(_, name)| name_key(name)));
                feed.incomplete |= person.details.sign_in_name().is_empty();
                return feed.rejected.push(Rejection {
                    line: row.line,
                    subject: person.details.sign_in_name().to_owned(),
                    reason,
                });
            }
        }
        if self.columns.is_export {
            exported::complete(self.table, row, self.reading, &mut person, feed);
        }
        feed.add_person(person);
    }

    /// Leaves out a day that would lock someone out because of another.
    fn settle_days(&self, row: &Row, person: &mut FeedPerson) {
        // With an earlier hire date, a first day after the last is a planned rehire. Without one, the hire is cancelled.
        let mut hires = self.hire_dates.iter().map(|position| self.columns.value(row, *position));
        let first = hires.find(|value| !value.is_empty());
        let was_hired_before = hires.any(|value| !value.is_empty() && Some(value) != first);
        let PersonDetails { first_day, last_day, absent_from, .. } = &mut person.details;
        first_day.take_if(|first| was_hired_before && last_day.is_some_and(|last| last < *first));
        if person.left_out.contains("absent_until") {
            *absent_from = None;
            person.left_out.insert("absent_from".to_owned());
        }
    }

    /// Whether the end date has passed, and is before a hire date. Some systems keep the end date of an earlier employment.
    fn is_rehired(&self, row: &Row, end: usize) -> bool {
        let Some((order, latest_year)) = self.dates.get(end).copied().flatten() else { return false };
        let date = |position: usize| ParsedDate::parse(self.columns.value(row, position), latest_year).in_order(order);
        date(end)
            .filter(|end| *end < self.reading.today())
            .is_some_and(|end| self.hire_dates.iter().filter_map(|position| date(*position)).any(|hired| hired > end))
    }

    fn read_cell(
        &self,
        person: &mut FeedPerson,
        (position, header): (usize, &str),
        target: &Destination,
        value: &str,
        feed: &mut Feed,
    ) -> Result<(), Message> {
        if *target == Destination::EndDate && header.eq_ignore_ascii_case("accountexpires") {
            let expiry = locks::closed_from_value("accountexpires", value)?;
            expiry.into_iter().for_each(|instant| self.reading.close_from(person, instant));
            return Ok(());
        }
        if target.is_day() && *target != Destination::EndDate {
            return self.read_day(person, (position, header), target, value, feed);
        }
        let date = self.dates.get(position).copied().flatten().map(|(order, latest_year)| {
            ParsedDate::parse(value, latest_year).in_order(order).ok_or_else(|| messages::not_a_date(header))
        });
        let date: Option<NaiveDate> = match date.transpose() {
            Err(_) if *target != Destination::EndDate => {
                person.left_out.insert(target.to_string());
                feed.note(messages::left_out_field(header).followed_by(&messages::unfit_date()));
                return Ok(());
            }
            date => date?,
        };
        let own_extension = self.columns.extensions.get(position).map_or("", String::as_str);

        match target {
            Destination::BirthDate => person.details.birth_date = date,
            Destination::Status | Destination::Blocked => {
                if !self.leaving.is_active(position, header, value)? {
                    self.reading.close_from(person, Instant::MIN_UTC);
                }
            }
            Destination::Manager => {
                person.manager = checked_key(value, header).unwrap_or(value).to_owned();
                feed.add_extension(&mut person.details, header, own_extension, value.to_owned());
            }
            Destination::EndDate => {
                date.into_iter().for_each(|day| self.reading.set_day(&mut person.details, target, day));
                feed.add_extension(
                    &mut person.details,
                    header,
                    own_extension,
                    date.map(|date| date.to_string()).unwrap_or_default(),
                );
            }
            Destination::Password if self.reading.choices.passwords => person.password = feed.password(value),
            Destination::Extension(name) => feed.add_extension(
                &mut person.details,
                header,
                name,
                date.map_or_else(|| value.to_owned(), |date| date.to_string()),
            ),
            field => {
                // A cell may contain line breaks, but a person's field may not.
                let value = if value.contains(['\n', '\t', '\u{A0}']) {
                    &value.split_whitespace().collect::<Vec<&str>>().join(" ")
                } else {
                    value
                };
                if *field == Destination::Email && value.matches('@').count() > 1 {
                    feed.note(messages::several_addresses(header));
                }
                if let Err(cause) = fields::fill(&mut person.details, field, value) {
                    feed.note(messages::kept_as_extension(header).followed_by(&cause));
                    feed.add_extension(&mut person.details, header, own_extension, value.to_owned());
                }
            }
        }
        Ok(())
    }

    /// The column stays an extension too, as it was written, since filters may use it.
    fn read_day(
        &self,
        person: &mut FeedPerson,
        (position, header): (usize, &str),
        target: &Destination,
        value: &str,
        feed: &mut Feed,
    ) -> Result<(), Message> {
        let order = self.dates.get(position).copied().flatten().map(|(order, _)| order);
        let day = days::read_day(value, order, (person.line, header), self.reading)?;
        match day {
            Some(day) => self.reading.set_day(&mut person.details, target, day),
            None if dates::is_no_date_placeholder(value) => {}
            None => {
                person.left_out.insert(target.field());
                feed.note(messages::kept_as_extension(header).followed_by(&messages::unfit_date()));
            }
        }
        let name = self.columns.extensions.get(position).map_or("", String::as_str);
        let mut declared = self.reading.configuration.extensions.iter();
        let is_date = declared.any(|field| field.name == name && field.value_type == ValueType::Date);
        let kept = day.filter(|_| is_date).map_or_else(|| value.to_owned(), |day| day.to_string());
        feed.add_extension(&mut person.details, header, name, kept);
        Ok(())
    }

    /// Returns the row's key. A person without a sign-in name also gets the key as their username.
    fn key(&self, row: &Row, details: &mut PersonDetails) -> Result<String, Message> {
        let Some((position, header)) =
            self.columns.key.and_then(|position| Some((position, self.table.header.get(position)?)))
        else {
            return details
                .sign_in_names()
                .next()
                .map(|(_, name)| name_key(name))
                .ok_or_else(messages::no_sign_in_name);
        };
        let key = checked_key(self.columns.value(row, position), header)?;
        // A source that first read a workbook without its number formats knows `P0042` as 42.
        let bare = key.trim_start_matches(|letter: char| !letter.is_ascii_digit() || letter == '0');
        let is_known = |key: &str| self.reading.directory.has_person(&name_key(key));
        let has_prefix =
            self.table.format == Format::Workbook && !key.starts_with(|first: char| first.is_ascii_digit());
        let key = if has_prefix && !is_known(key) && is_known(bare) { bare } else { key };
        if details.sign_in_name().is_empty() && !self.columns.is_export {
            details.username = key.to_owned();
        }
        Ok(name_key(key))
    }

    fn placement(&self, row: &Row) -> UnitPlacement {
        let [id, path, department] = [Destination::UnitId, Destination::UnitPath, Destination::Department]
            .map(|target| self.columns.value_for(row, &target));
        // A department's name may contain a slash, so it is a path only if it starts with one.
        let mut path =
            path_segments(if path.is_empty() && department.starts_with(['/', '\\']) { department } else { path });
        if path.is_empty() && !department.trim_matches(['/', '\\']).is_empty() {
            path.push(department.split_whitespace().collect::<Vec<&str>>().join(" "));
        }
        match (Some(id.to_owned()).filter(|id| !id.is_empty()), path.is_empty()) {
            (None, true) => UnitPlacement::Home,
            (Some(id), true) => UnitPlacement::Units(vec![id]),
            (key, false) => UnitPlacement::Department { path, key },
        }
    }
}

pub fn checked_key<'a>(key: &'a str, header: &str) -> Result<&'a str, Message> {
    let is_number =
        |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
    match key {
        "" => Err(messages::missing_key(header)),
        _ if key
            .to_ascii_uppercase()
            .split_once("E+")
            .is_some_and(|(start, power)| is_number(start) && is_number(power)) =>
        {
            Err(messages::rounded_key(header))
        }
        _ if key.chars().count() > SIGN_IN_NAME_LIMIT || key.contains(char::is_control) => {
            Err(messages::long_key(SIGN_IN_NAME_LIMIT))
        }
        // Programs that read a column with gaps as decimal numbers write 7 as 7.0.
        _ => Ok(key
            .strip_suffix(".0")
            .filter(|whole| !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()))
            .unwrap_or(key)),
    }
}

/// The unit names, from the top down, in `/Sales/Berlin`, `Sales > Berlin` or `OU=Berlin,OU=Sales,DC=example`.
fn path_segments(path: &str) -> Vec<String> {
    match distinguished_name::parse(path)
        .filter(|parts| parts.iter().any(|part| ["ou", "dc", "cn"].contains(&part.attribute.as_str())))
    {
        Some(parts) => parts.into_iter().rev().filter(|part| part.attribute == "ou").map(|part| part.value).collect(),
        None => path
            .split(['/', '\\', '>', '›'])
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect(),
    }
}
