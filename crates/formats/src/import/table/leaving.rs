//! What the values in a table say about who has left, and which of them have to be asked about.

use std::collections::BTreeMap;

use api::imports::StatusValue;
use chrono::{Datelike, NaiveDate};
use model::records::contact::name_key;
use model::records::{DateOrder, Destination, StatusMeaning, StatusWord};

use super::layout::Columns;
use super::leaving_headers::{Reading, of_header};
use super::{Row, Table};
use crate::import::corrections::normalized_name;
use crate::import::dates::{self, ParsedDate};
use crate::import::directory::locks;
use crate::import::messages::{self, Message};
use crate::import::{ReadContext, status_words, text};

/// A column with more distinct values than this is no status, and its values may be personal.
pub const DISTINCT_LIMIT: usize = 50;

/// Each distinct value of a column, with its number of rows and whether it means active.
pub type Meanings = BTreeMap<String, (usize, Option<bool>)>;

/// Why a column that is not mapped to the status or the last day might be one.
enum Doubt {
    LastDay,
    /// What the column would be mapped to, and the values whose rows wait.
    Status(Destination, Vec<String>),
}

pub struct Leaving {
    statuses: BTreeMap<usize, Meanings>,
    doubts: BTreeMap<usize, Doubt>,
    today: NaiveDate,
}

impl Columns {
    /// Reads a column as a status. `yes` is what a plain yes means: active under Enabled, inactive under Blocked.
    pub fn meanings_in(&self, table: &Table, position: usize, yes: bool, reading: &ReadContext<'_>) -> Meanings {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        let rows = table.rows.iter().filter(|row| table.width_error(row).is_none());
        for value in rows.map(|row| self.value(row, position)).filter(|value| !value.is_empty()) {
            *counts.entry(value).or_default() += 1;
        }
        let has_flags = table.header.get(position).is_some_and(|name| name.eq_ignore_ascii_case("useraccountcontrol"));
        // Among other numbers, 0 and 1 are codes and no longer no and yes.
        let has_codes = counts.keys().any(|value| value.parse::<u32>().is_ok_and(|number| number > 1));
        let answers = || reading.choices.status_words.iter().chain(&reading.source.details.status_words);
        let meaning = |value: &str| {
            // An answer without a column is about the status. Under Blocked, yes and no would mean the opposite.
            let is_for_column = |answer: &&StatusWord| match answer.column.as_str() {
                "" => yes || status_words::yes_or_no(value).is_none(),
                column => {
                    table.header.get(position).is_some_and(|header| normalized_name(header) == normalized_name(column))
                }
            };
            let answer = answers().filter(is_for_column).find(|answer| name_key(&answer.word) == name_key(value));
            match (answer, value.parse::<i64>()) {
                (Some(answer), _) => Some(answer.meaning == StatusMeaning::Active),
                (None, Ok(flags)) if has_flags => Some(flags & locks::ACCOUNT_DISABLED == 0),
                (None, Ok(_)) if has_codes => None,
                _ => status_words::yes_or_no(value).map(|said| said == yes).or_else(|| status_words::is_active(value)),
            }
        };
        counts.into_iter().map(|(value, count)| (value.to_owned(), (count, meaning(value)))).collect()
    }

    /// The distinct values at the top of a column, or `None` if they are too many for a status.
    pub fn few_values<'a>(&'a self, table: &'a Table, position: usize) -> Option<Vec<&'a str>> {
        let mut values: Vec<&str> = Vec::new();
        for value in self.samples(table, position) {
            if !values.contains(&value) {
                values.push(value);
            }
            if values.len() > DISTINCT_LIMIT {
                return None;
            }
        }
        Some(values)
    }

    pub fn holds_dates(&self, table: &Table, position: usize, year: i32) -> bool {
        self.samples(table, position).any(|value| ParsedDate::parse(value, year) != ParsedDate::default())
    }
}

impl Leaving {
    /// `is_corrected` says whether the user has mapped a column, which answers any question about it.
    pub fn of(
        table: &Table,
        columns: &Columns,
        is_corrected: impl Fn(usize) -> bool,
        reading: &ReadContext<'_>,
    ) -> Self {
        let mut leaving = Self { statuses: BTreeMap::new(), doubts: BTreeMap::new(), today: reading.now.date_naive() };
        for (position, target) in columns.targets.iter().enumerate() {
            if matches!(target, Destination::Status | Destination::Blocked) {
                leaving
                    .statuses
                    .insert(position, columns.meanings_in(table, position, *target == Destination::Status, reading));
            }
        }
        let names_leavers =
            leaving.statuses.values().flat_map(Meanings::values).any(|(_, is_active)| *is_active == Some(false));
        for (position, target) in columns.targets.iter().enumerate() {
            if matches!(target, Destination::Extension(_)) && !is_corrected(position) {
                leaving
                    .doubts
                    .extend(doubt(table, columns, position, names_leavers, reading).map(|doubt| (position, doubt)));
            }
        }
        leaving
    }

    pub fn is_active(&self, position: usize, header: &str, value: &str) -> Result<bool, Message> {
        let meanings = self.statuses.get(&position).filter(|meanings| meanings.len() <= DISTINCT_LIMIT);
        let meaning = self.statuses.get(&position).and_then(|meanings| meanings.get(value)?.1);
        meaning.ok_or_else(|| match meanings {
            Some(_) => messages::unknown_status(header, &text::truncated(value)),
            None => messages::not_a_status(header),
        })
    }

    pub fn might_be(&self, position: usize) -> Option<Destination> {
        self.doubts.get(&position).map(|doubt| match doubt {
            Doubt::LastDay => Destination::EndDate,
            Doubt::Status(target, _) => target.clone(),
        })
    }

    pub fn questions<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = Message> {
        self.doubts.iter().filter_map(|(position, doubt)| Some(doubt.question(table.header.get(*position)?)))
    }

    /// The question that the row has to wait for, if a doubtful column could make the person a leaver.
    pub fn question_for(&self, table: &Table, columns: &Columns, row: &Row) -> Option<Message> {
        let has_passed = |value: &str| {
            let date = ParsedDate::parse(value, self.today.year() + dates::YEARS_AHEAD);
            let mut readings =
                [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().filter_map(|order| date.in_order(order));
            !dates::is_no_date_placeholder(value) && readings.any(|day| day < self.today)
        };
        let (position, doubt) =
            self.doubts.iter().find(|(position, doubt)| match (doubt, columns.value(row, **position)) {
                (_, "") => false,
                (Doubt::LastDay, value) => has_passed(value),
                (Doubt::Status(_, waiting), value) => waiting.iter().any(|word| word == value),
            })?;
        Some(doubt.question(table.header.get(*position)?))
    }

    pub fn status_values(&self, table: &Table) -> Vec<StatusValue> {
        let listed = self.statuses.iter().filter(|(_, meanings)| meanings.len() <= DISTINCT_LIMIT);
        let values = listed.flat_map(|(position, meanings)| meanings.iter().map(move |value| (position, value)));
        let meaning = |is_active: bool| if is_active { StatusMeaning::Active } else { StatusMeaning::Inactive };
        values
            .map(|(position, (word, (rows, is_active)))| StatusValue {
                column: table.header.get(*position).cloned().unwrap_or_default(),
                word: word.clone(),
                rows: *rows,
                meaning: is_active.map(meaning),
            })
            .collect()
    }
}

impl Doubt {
    fn question(&self, column: &str) -> Message {
        match self {
            Self::LastDay => messages::might_be_last_day(column),
            Self::Status(..) => messages::might_be_status(column),
        }
    }
}

/// `names_leavers` is whether the mapped status has any value that means inactive.
fn doubt(
    table: &Table,
    columns: &Columns,
    position: usize,
    names_leavers: bool,
    reading: &ReadContext<'_>,
) -> Option<Doubt> {
    let header = table.header.get(position)?;
    let named = match super::headers::meaning(header, false) {
        Some((target @ (Destination::Status | Destination::Blocked | Destination::EndDate), _)) => {
            Reading::Sure(target)
        }
        Some(_) => Reading::OtherSubject,
        None => of_header(header),
    };
    match named {
        Reading::OtherSubject => return None,
        Reading::Sure(Destination::EndDate | Destination::Blocked)
        | Reading::Maybe(Destination::EndDate)
        | Reading::Flag(false)
            if columns.holds_dates(table, position, reading.now.year()) =>
        {
            return Some(Doubt::LastDay);
        }
        _ => columns.few_values(table, position)?,
    };
    let yes = !matches!(named, Reading::Sure(Destination::Blocked) | Reading::Flag(false));
    let meanings = columns.meanings_in(table, position, yes, reading);
    let has_status = columns.position(&Destination::Status).or(columns.position(&Destination::Blocked)).is_some();
    let is_surely_one = matches!(named, Reading::Sure(Destination::Status | Destination::Blocked));
    let is_flag =
        matches!(named, Reading::Flag(_)) && meanings.keys().all(|word| status_words::yes_or_no(word).is_some());
    let is_named_so = is_surely_one || named == Reading::Maybe(Destination::Status) || (is_flag && !has_status);
    // A job title such as "Former CEO" is no status, so an unnamed column must consist mostly of status words.
    let rows = |is_known: bool| -> usize {
        let with =
            meanings.iter().filter(|(word, _)| (word.len() > 1 && status_words::is_active(word).is_some()) == is_known);
        with.map(|(_, (count, _))| count).sum()
    };
    let has_status_words = rows(true) >= rows(false);
    let has_closing_word = meanings.keys().any(|word| word.len() > 1 && status_words::is_active(word) == Some(false));
    let waits = |word: &str, is_active: Option<bool>| match (is_named_so, has_status) {
        (true, false) => is_active != Some(true),
        (true, true) => {
            is_active == Some(false) || (is_active.is_none() && is_surely_one && (has_status_words || !names_leavers))
        }
        (false, false) => has_status_words && has_closing_word && is_active != Some(true),
        (false, true) => has_status_words && status_words::means_left(word),
    };
    let waiting: Vec<String> = meanings
        .iter()
        .filter(|(word, (_, is_active))| waits(word, *is_active))
        .map(|(word, _)| word.clone())
        .collect();
    (!waiting.is_empty())
        .then_some(Doubt::Status(if yes { Destination::Status } else { Destination::Blocked }, waiting))
}
