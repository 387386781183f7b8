//! Reading the rows of a table of assignments, or of a list of roles.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use chrono::{DateTime, Datelike};
use model::records::{AssignmentDetails, Class, DateOrder, Destination, Instant, Origin, Parameters};
use model::source_records::{AssignmentRow, PersonReference, RoleReference, RoleRow};

use super::columns::{Columns, fits_name, is_marked, mostly};
use crate::import::corrections::normalized_name;
use crate::import::dates::{self, ParsedDate, YEARS_AHEAD};
use crate::import::messages::{self, Message};
use crate::import::status_words::{is_active, yes_or_no};
use crate::import::table::{Row, Table};
use crate::import::words::{WordList, words};
use crate::import::{Feed, ReadContext};

static GRANTING: WordList = WordList::new("add grant assign keep hinzufügen vergeben zuweisen behalten");
static WITHDRAWING: WordList = WordList::new("remove withdraw revoke delete entfernen entziehen löschen");
static ENDING: WordList = WordList::new(
    "revoked removed withdrawn deleted ended expired end until entzogen entfernt gelöscht beendet ende bis",
);
static NO_END: WordList = WordList::new("never none unlimited indefinite unbefristet nie null");

struct Reader<'a> {
    table: &'a Table,
    columns: &'a Columns,
    reading: &'a ReadContext<'a>,
    date_orders: BTreeMap<usize, DateOrder>,
    /// The header of each column that may be a parameter.
    others: Vec<(usize, Arc<str>)>,
    /// The roles in each pair of an application's cell and a role's, since a large table repeats few of them.
    roles: HashMap<(&'a str, &'a str), Vec<Arc<RoleReference>>>,
}

pub fn read(table: &Table, columns: &Columns, reading: &ReadContext<'_>, feed: &mut Feed) -> Result<(), Message> {
    let (mut date_orders, mut others) = (BTreeMap::new(), Vec::new());
    for (position, (header, target)) in table.header.iter().zip(&columns.targets).enumerate() {
        if matches!(target, Destination::ValidFrom | Destination::ValidUntil) {
            let values = table.rows.iter().map(|row| (row.line, row.cell(position)));
            let saved = reading.choices.date_order.or(reading.source.details.date_order);
            date_orders.insert(position, dates::detect_order(header, values, reading.now.year() + YEARS_AHEAD, saved)?);
        } else if let Destination::Extension(name) = target {
            others.push((position, name.as_str().into()));
        }
    }
    let is_role_list = columns.people.is_empty() && columns.crossed.is_empty();
    let mut reader = Reader { table, columns, reading, date_orders, others, roles: HashMap::new() };
    if is_role_list && !reader.is_plain_list() {
        return Err(messages::no_person_column());
    }
    if let Some((position, _)) =
        reader.others.iter().find(|(position, name)| !is_role_list && reader.may_deny(*position, name))
    {
        return Err(messages::unexplained_column(reader.header(*position)));
    }
    for row in &table.rows {
        feed.line = Some(row.line);
        let outcome = match table.width_error(row) {
            Some(reason) => Err(reason),
            None if is_role_list => reader.role(row).map(|role| feed.roles.push(role)),
            None => reader.add_assignments(row, feed),
        };
        outcome.err().into_iter().for_each(|reason| feed.reject(row.line, reason));
    }
    Ok(())
}

impl<'a> Reader<'a> {
    fn header(&self, position: usize) -> &'a str {
        self.table.header.get(position).map_or("", String::as_str)
    }

    fn cell(&self, row: &'a Row, target: &Destination) -> &'a str {
        self.columns.position(target).map_or("", |position| row.cell(position))
    }

    fn unclear(&self, target: &Destination, expected: &str) -> Message {
        messages::unclear_cell(self.columns.position(target).map_or("", |position| self.header(position)), expected)
    }

    /// Whether a column that would be ignored looks as if it said no to some of the rows.
    fn may_deny(&self, position: usize, name: &str) -> bool {
        let is_answer = |cell: &str| [&GRANTING, &WITHDRAWING].iter().any(|list| list.has(&normalized_name(cell)));
        let is_yes_or_no = |cell: &str| yes_or_no(cell).is_some();
        let is_ending = ENDING.has_any(&words(self.header(position))) && mostly(self.table, position, |_| true);
        self.columns.unmapped.contains(&position)
            && (is_ending || mostly(self.table, position, is_answer) || mostly(self.table, position, is_yes_or_no))
            && !self.reading.directory.names_parameter(name)
    }

    /// A table with dates, or with an unexplained column and a role that repeats, is one of assignments after all.
    fn is_plain_list(&self) -> bool {
        let role = |row: &'a Row| (self.cell(row, &Destination::Application), self.cell(row, &Destination::Role));
        let distinct: std::collections::HashSet<(&str, &str)> = self.table.rows.iter().map(role).collect();
        self.date_orders.is_empty() && (self.others.is_empty() || distinct.len() == self.table.rows.len())
    }

    fn role(&self, row: &'a Row) -> Result<RoleRow, Message> {
        let (name, class) = (self.cell(row, &Destination::Role), self.cell(row, &Destination::Class));
        if name.is_empty() {
            return Err(messages::empty_cell(
                self.columns.listing().next().map_or("", |position| self.header(position)),
            ));
        }
        let class = Some(class).filter(|class| !class.is_empty()).map(|class| class.parse().map(Class));
        Ok(RoleRow {
            line: row.line,
            role: reference(self.cell(row, &Destination::Application), name),
            technical_name: self.cell(row, &Destination::TechnicalName).to_owned(),
            description: self.cell(row, &Destination::Description).to_owned(),
            class: class.transpose().map_err(|_| self.unclear(&Destination::Class, "0 … 100"))?,
        })
    }

    fn add_assignments(&mut self, row: &'a Row, feed: &mut Feed) -> Result<(), Message> {
        let is_origin = |position: &usize| self.header(*position) == "origin";
        let origin =
            (0..self.table.header.len()).find(is_origin).and_then(|at| serde_json::from_str(row.cell(at)).ok());
        if matches!(origin, Some(Origin::System | Origin::BusinessRole(_) | Origin::Rule(_) | Origin::Source(_))) {
            feed.note(messages::indirect_assignment());
            return Ok(());
        }
        let (details, action) = (self.details(row)?, normalized_name(self.cell(row, &Destination::Action)));
        let withdraws = WITHDRAWING.has(&action);
        if !(withdraws || action.is_empty() || GRANTING.has(&action)) {
            return Err(self.unclear(&Destination::Action, "add, remove"));
        }
        if !withdraws && details.validity().has_ended(self.reading.now) {
            feed.note(messages::ended_assignment());
            return Ok(());
        }
        let filled = self.others.iter().filter(|(position, _)| !row.cell(*position).is_empty());
        let other_cells: Vec<_> =
            filled.map(|(position, name)| (name.clone(), row.cell(*position).to_owned())).collect();
        for (person, role) in self.pairs(row)? {
            let (details, other_cells) = (details.clone(), other_cells.clone());
            feed.assignments.push(AssignmentRow { line: row.line, person, role, details, other_cells, withdraws });
        }
        Ok(())
    }

    fn pairs(&mut self, row: &'a Row) -> Result<Vec<(PersonReference, Arc<RoleReference>)>, Message> {
        let (columns, application, mut marked) = (self.columns, self.cell(row, &Destination::Application), Vec::new());
        for position in &columns.crossed {
            let mark =
                is_marked(row.cell(*position)).ok_or_else(|| messages::unclear_cell(self.header(*position), "x"))?;
            marked.extend(mark.then(|| self.header(*position)));
        }
        let mut roles: Vec<Arc<RoleReference>> = Vec::new();
        for cell in columns.listing().map(|position| row.cell(position)) {
            let is_role = |text: &str| self.reading.directory.names_role(text);
            let references =
                || split(cell, is_role).into_iter().map(|name| reference(application, name).into()).collect();
            roles.extend(self.roles.entry((application, cell)).or_insert_with(references).iter().cloned());
        }
        let Some(first) = columns.people.first() else {
            let pairs = marked
                .into_iter()
                .flat_map(|name| roles.iter().map(|role| (PersonReference::Any(name.into()), role.clone())));
            return Ok(pairs.collect());
        };
        roles.extend(marked.into_iter().map(|name| reference(application, name).into()));
        let filled = columns.people.iter().find(|position| !row.cell(**position).is_empty());
        let position = *filled.ok_or_else(|| messages::empty_cell(self.header(*first)))?;
        if !fits_name(row, &columns.names, position, self.reading.directory) {
            return Err(messages::other_name(self.header(position)));
        }
        let text = row.cell(position).to_owned();
        let person = match columns.targets.get(position) {
            Some(Destination::Lmid) => PersonReference::Lmid(text),
            Some(Destination::Email) => PersonReference::SignInName(text),
            Some(Destination::Username) if !self.header(position).to_lowercase().ends_with("id") => {
                PersonReference::SignInName(text)
            }
            _ => PersonReference::Any(text),
        };
        Ok(roles.into_iter().map(|role| (person.clone(), role)).collect())
    }

    fn details(&self, row: &'a Row) -> Result<AssignmentDetails, Message> {
        let (status, blocked) = (self.cell(row, &Destination::Status), self.cell(row, &Destination::Blocked));
        let is_enabled = if status.is_empty() { Some(true) } else { yes_or_no(status).or_else(|| is_active(status)) };
        let is_blocked = if blocked.is_empty() { Some(false) } else { yes_or_no(blocked) };
        let is_enabled = is_enabled.ok_or_else(|| self.unclear(&Destination::Status, "active, inactive"))?;
        Ok(AssignmentDetails {
            enabled: !is_blocked.ok_or_else(|| self.unclear(&Destination::Blocked, "yes, no"))? && is_enabled,
            valid_from: self.instant(row, &Destination::ValidFrom)?,
            valid_until: self.instant(row, &Destination::ValidUntil)?,
            parameters: parameters(self.cell(row, &Destination::Parameters))
                .ok_or_else(|| self.unclear(&Destination::Parameters, "Name=Value; Name=Value"))?,
        })
    }

    /// A last day counts whole. An instant with its offset, as in an export, is taken as it is.
    fn instant(&self, row: &'a Row, target: &Destination) -> Result<Option<Instant>, Message> {
        let Some(position) = self.columns.position(target) else { return Ok(None) };
        let (cell, is_end) = (row.cell(position), *target == Destination::ValidUntil);
        let word = normalized_name(cell);
        if word.is_empty()
            || NO_END.has(&word)
            || dates::is_no_date_placeholder(cell)
            || cell.contains("9999") && !cell.contains('Z')
        {
            return Ok(None);
        }
        if let Ok(instant) = DateTime::parse_from_rfc3339(cell) {
            return Ok(Some(instant.to_utc()));
        }
        let order = self.date_orders.get(&position).copied().unwrap_or(DateOrder::DayFirst);
        let day = ParsedDate::parse(cell, self.reading.now.year() + YEARS_AHEAD).in_order(order);
        let day = day.and_then(|day| if is_end { day.succ_opt() } else { Some(day) });
        day.map(|day| Some(self.reading.directory.start_of(day)))
            .ok_or_else(|| messages::not_a_date(self.header(position)))
    }
}

fn reference(application: &str, name: &str) -> RoleReference {
    let (application, name) = name.split_once(':').filter(|_| application.is_empty()).unwrap_or((application, name));
    RoleReference { application: application.trim().to_owned(), name: name.trim().to_owned() }
}

/// A comma separates roles only in a cell that has no other separator, and that is not one role as a whole.
fn split(cell: &str, is_role: impl Fn(&str) -> bool) -> Vec<&str> {
    const SEPARATORS: [char; 3] = [';', '|', '\n'];
    let separators: &[char] = match cell {
        _ if is_role(cell) => &[],
        _ if cell.contains(SEPARATORS) => &SEPARATORS,
        _ => &[','],
    };
    cell.split(separators).map(str::trim).filter(|name| !name.is_empty()).collect()
}

/// Reads the JSON of an export, or `Name=Value; Name=Value`.
fn parameters(cell: &str) -> Option<Parameters> {
    if cell.starts_with('{') {
        return serde_json::from_str(cell).ok();
    }
    let mut parameters = Parameters::new();
    for pair in cell.split([';', '\n']).filter(|pair| !pair.trim().is_empty()) {
        let (name, value) = pair.split_once('=').or_else(|| pair.split_once(':'))?;
        parameters.entry(name.trim().to_owned()).or_default().push(value.trim().to_owned());
    }
    Some(parameters)
}
