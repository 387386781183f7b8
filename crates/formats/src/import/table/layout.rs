//! Decides which field each column of a table fills.

use std::collections::BTreeSet;

use api::imports::{ColumnView, Layout};
use chrono::Datelike;
use model::records::Destination;

use super::leaving::Leaving;
use super::leaving_headers::{Reading, of_header};
use super::{Row, Table, exported, headers};
use crate::import::corrections::{ResolvedCorrections, normalized_name};
use crate::import::directory::attributes::{is_binary, is_operational};
use crate::import::{ReadContext, SAMPLE_COUNT, dates, fields, sensitive, status_words, text};

const UNIT_FIELDS: [Destination; 4] =
    [Destination::Name, Destination::Description, Destination::Parent, Destination::Level];
/// What programs write where there is no value.
const PLACEHOLDERS: [&str; 10] = ["NULL", "null", "\\N", "#N/A", "#NV", "N/A", "n/a", "-", "00.00.0000", "0000-00-00"];
/// How many rows are sampled when a column's meaning depends on its values.
const SAMPLE_ROWS: usize = 1000;

pub struct Columns {
    pub of_units: bool,
    pub is_export: bool,
    /// The key column. Without one, each person's sign-in name is their key.
    pub key: Option<usize>,
    pub targets: Vec<Destination>,
    /// For each column, the name that it has or would have as an extension.
    pub extensions: Vec<String>,
    pub secret: Vec<bool>,
}

impl Columns {
    pub fn detect(table: &Table, reading: &ReadContext<'_>, corrected: &ResolvedCorrections) -> Self {
        let of_units = describes_units(table, corrected);
        let mut extensions: Vec<String> = Vec::new();
        for (number, header) in (1..).zip(&table.header) {
            let name = fields::extension_name(header, reading.configuration);
            extensions.push(if name.is_empty() || extensions.contains(&name) {
                format!("{name}_{number}")
            } else {
                name
            });
        }
        let is_export = exported::is_export(&table.header, of_units);
        let mut columns =
            Self { of_units, is_export, key: corrected.key, targets: Vec::new(), extensions, secret: Vec::new() };
        columns.choose_targets(table, corrected, reading);
        columns.key = columns.key.or_else(|| columns.detect_key(table, corrected, reading));
        let has_passwords: Vec<bool> = (0..table.header.len())
            .map(|position| sensitive::look_like_passwords(columns.samples(table, position)))
            .collect();
        for (position, (target, header)) in columns.targets.iter_mut().zip(&table.header).enumerate() {
            let is_corrected = corrected.is_mapped(position);
            let is_key = columns.key == Some(position);
            if is_key && !is_corrected && matches!(target, Destination::Extension(_) | Destination::Ignore) {
                *target = Destination::Key;
            }
            let has_passwords = has_passwords.get(position) == Some(&true) && !is_export;
            if has_passwords && !is_corrected && matches!(target, Destination::Extension(_)) {
                *target = Destination::Ignore;
            }
            let is_suspect =
                *target == Destination::Ignore && !is_key && (has_passwords || sensitive::is_suspect(header));
            columns.secret.push(*target == Destination::Password || sensitive::is_secret(header) || is_suspect);
        }
        columns
    }

    fn choose_targets(&mut self, table: &Table, corrected: &ResolvedCorrections, reading: &ReadContext<'_>) {
        let mut targets = corrected.targets.clone();
        for target in &mut targets {
            target.take_if(|target| *target != Destination::Ignore && UNIT_FIELDS.contains(target) != self.of_units);
        }
        let mut meanings: Vec<(usize, Destination, usize)> =
            self.meanings(table).filter(|(_, target, _)| *target != Destination::Key).collect();
        if !self.of_units && !self.is_export {
            meanings.extend(self.leaving_meanings(table, reading));
        }
        // If several columns match one field, an empty column loses. So does a status column that says less, such as
        // one of codes or of kinds of employment.
        meanings.sort_by_cached_key(|(position, target, rank)| {
            let values = (*target == Destination::Status).then(|| self.meanings_in(table, *position, true, reading));
            let values = values.unwrap_or_default();
            let unknown: usize = values.values().filter(|(_, meaning)| meaning.is_none()).map(|(rows, _)| rows).sum();
            let is_silent = !values.is_empty() && values.values().all(|(_, meaning)| *meaning != Some(false));
            (self.samples(table, *position).next().is_none(), unknown > 0 && is_silent, is_silent, unknown, *rank)
        });
        let has_last_names =
            meanings.iter().any(|(_, target, _)| matches!(target, Destination::LastName | Destination::FullName));
        for (position, target, _) in meanings {
            let is_taken = |wanted: &Destination| targets.iter().flatten().any(|taken| taken == wanted);
            // If there is a column of first names, `Name` is the last name, unless its values contain the first names.
            let first_names =
                self.meanings(table).find(|(_, target, _)| *target == Destination::FirstName).map(|(first, ..)| first);
            let holds_first_name = |row: &Row| {
                first_names.is_none_or(|first| {
                    !row.cell(first).is_empty()
                        && row.cell(position).contains(row.cell(first))
                        && row.cell(position).contains(' ')
                })
            };
            let is_last_name = target == Destination::FullName
                && !is_taken(&Destination::LastName)
                && !table.rows.iter().take(SAMPLE_ROWS).any(holds_first_name);
            let target = if is_last_name { Destination::LastName } else { target };
            // Without a column of last names, `Nombre` and `Nome` hold the whole name.
            let is_whole_name =
                !has_last_names && table.header.get(position).is_some_and(|name| headers::can_be_whole_name(name));
            let target = if is_whole_name { Destination::FullName } else { target };
            let is_wanted = match target {
                Destination::FullName => !is_taken(&Destination::FirstName) || !is_taken(&Destination::LastName),
                Destination::Status | Destination::Blocked => {
                    self.few_values(table, position).is_some() && !self.holds_dates(table, position, reading.now.year())
                        || table
                            .header
                            .get(position)
                            .is_some_and(|name| name.eq_ignore_ascii_case("useraccountcontrol"))
                }
                Destination::FirstDay | Destination::AbsentFrom | Destination::AbsentUntil => {
                    self.samples(table, position).next().is_none()
                        || self.holds_dates(table, position, reading.now.year())
                }
                // Under this header, yes and no say who is a manager.
                Destination::Manager => self.few_values(table, position).is_none_or(|values| {
                    values.len() < 2 || !values.iter().all(|value| status_words::yes_or_no(value).is_some())
                }),
                // In French this is a department, and in English it counts years.
                Destination::Department
                    if table.header.get(position).is_some_and(|name| name.eq_ignore_ascii_case("service")) =>
                {
                    !self.samples(table, position).all(|value| value.starts_with(|first: char| first.is_ascii_digit()))
                }
                _ => true,
            };
            if is_wanted
                && (!is_taken(&target) || table.header.get(position).is_some_and(|name| headers::is_rehire_date(name)))
                && let Some(slot @ None) = targets.get_mut(position)
            {
                *slot = Some(target);
            }
        }
        let otherwise = |(header, name): (&String, &String)| {
            let lower = header.to_lowercase();
            let is_unwanted = sensitive::is_secret(header)
                || sensitive::is_suspect(header)
                || is_operational(&lower)
                || is_binary(&lower);
            if self.of_units || self.is_export || is_unwanted {
                Destination::Ignore
            } else {
                Destination::Extension(name.clone())
            }
        };
        self.targets = targets
            .into_iter()
            .zip(table.header.iter().zip(&self.extensions))
            .map(|(target, names)| target.unwrap_or_else(|| otherwise(names)))
            .collect();
    }

    /// The columns that no list of headers has, but whose words or values show a status or a last day.
    fn leaving_meanings(&self, table: &Table, reading: &ReadContext<'_>) -> Vec<(usize, Destination, usize)> {
        let is_status_word = |value: &&str| value.len() > 1 && status_words::is_active(value).is_some();
        let is_named_status = |header: &String| {
            matches!(headers::meaning(header, false), Some((Destination::Status, _)))
                || of_header(header) == Reading::Sure(Destination::Status)
        };
        let has_status = table.header.iter().any(is_named_status);
        let meaning = |(position, header): (usize, &String)| {
            let has_dates = || self.holds_dates(table, position, reading.now.year());
            let is_empty = self.samples(table, position).next().is_none();
            let target = match of_header(header) {
                _ if headers::meaning(header, false).is_some() => return None,
                Reading::Sure(Destination::EndDate) => {
                    Some(Destination::EndDate).filter(|_| is_empty || has_dates())?
                }
                Reading::Sure(target) => target,
                Reading::OtherSubject => return None,
                _ if has_status => return None,
                // Only words for employment are clear enough. Anything can be active or disabled.
                _ => {
                    let values = self.few_values(table, position)?;
                    let has_both = values.iter().any(|value| status_words::means_left(value))
                        && values.iter().any(|value| status_words::is_active(value) == Some(true));
                    (has_both && values.iter().all(is_status_word)).then_some(Destination::Status)?
                }
            };
            Some((position, target, usize::MAX))
        };
        table.header.iter().enumerate().filter_map(meaning).collect()
    }

    pub(super) fn meanings<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = (usize, Destination, usize)> + 'a {
        table.header.iter().enumerate().filter_map(|(position, header)| {
            let (target, rank) = if self.is_export && !self.of_units {
                (exported::target(header)?, 0)
            } else {
                headers::meaning(header, self.of_units)?
            };
            Some((position, target, rank))
        })
    }

    pub fn position(&self, target: &Destination) -> Option<usize> {
        self.targets.iter().position(|own| own == target)
    }

    /// The cell's value, or an empty string for a placeholder such as `NULL`. Names are exempt: there are people called
    /// Null.
    pub fn value<'a>(&self, row: &'a Row, position: usize) -> &'a str {
        let cell = row.cell(position);
        let is_name = matches!(
            self.targets.get(position),
            Some(Destination::FirstName | Destination::LastName | Destination::FullName)
        );
        let is_open_end =
            self.targets.get(position) == Some(&Destination::EndDate) && dates::is_no_date_placeholder(cell);
        if is_open_end || (!self.is_export && !is_name && PLACEHOLDERS.contains(&cell)) { "" } else { cell }
    }

    pub fn value_for<'a>(&self, row: &'a Row, target: &Destination) -> &'a str {
        self.position(target).map_or("", |position| self.value(row, position))
    }

    pub(super) fn samples<'a>(&'a self, table: &'a Table, position: usize) -> impl Iterator<Item = &'a str> {
        table.rows.iter().map(move |row| self.value(row, position)).filter(|value| !value.is_empty()).take(SAMPLE_ROWS)
    }

    /// The fields of a person that the columns can fill.
    pub fn fields(&self) -> BTreeSet<String> {
        let filled = |target: &Destination| match target {
            Destination::FullName => vec![Destination::FirstName.to_string(), Destination::LastName.to_string()],
            Destination::Department | Destination::UnitPath | Destination::UnitId => vec!["units".to_owned()],
            field => vec![field.field()],
        };
        self.targets
            .iter()
            .flat_map(filled)
            .chain(self.extensions.iter().map(|name| format!("extensions.{name}")))
            .collect()
    }

    /// The extensions that the secret columns would fill.
    pub fn secret_fields(&self) -> BTreeSet<String> {
        let secret = self.extensions.iter().zip(&self.secret).filter(|(_, is_secret)| **is_secret);
        secret.map(|(name, _)| format!("extensions.{name}")).collect()
    }

    pub fn layout(&self, table: &Table, leaving: &Leaving) -> Layout {
        let fitting = || table.rows.iter().take(SAMPLE_ROWS).filter(|row| table.width_error(row).is_none());
        let column = |(position, ((name, field), extension)): (usize, ((&String, &Destination), &String))| {
            let is_hidden = self.secret.get(position) == Some(&true);
            let samples = fitting()
                .map(|row| row.cell(position))
                .filter(|value| !is_hidden && !value.is_empty() && !sensitive::looks_secret(value));
            ColumnView {
                name: name.clone(),
                field: field.clone(),
                extension: extension.clone(),
                is_secret: sensitive::is_secret(name),
                samples: samples.take(SAMPLE_COUNT).map(text::truncated).collect(),
                might_be: leaving.might_be(position),
            }
        };
        let is_offered = |target: &&Destination| {
            !matches!(target, Destination::Ignore | Destination::Key)
                && (!target.is_about_access() || **target == Destination::Role)
                && (UNIT_FIELDS.contains(target) == self.of_units || **target == Destination::Parent)
        };
        Layout {
            format: table.format,
            of_units: self.of_units,
            of_access: false,
            key_column: self.key.and_then(|position| table.header.get(position).cloned()).unwrap_or_default(),
            fields: Destination::NAMED.iter().filter(is_offered).cloned().collect(),
            columns: table.header.iter().zip(&self.targets).zip(&self.extensions).enumerate().map(column).collect(),
            status_values: leaving.status_values(table),
            sheets: table.sheets.clone(),
            sheet: table.sheet.clone(),
        }
    }
}

/// Whether the table lists units: it has a parent column, and no column that only people have.
fn describes_units(table: &Table, corrected: &ResolvedCorrections) -> bool {
    let uncorrected =
        || table.header.iter().zip(&corrected.targets).filter(|(_, target)| target.is_none()).map(|(header, _)| header);
    let has = |of_units: bool, wanted: &[Destination]| {
        uncorrected()
            .filter_map(|header| headers::meaning(header, of_units))
            .any(|(target, _)| wanted.contains(&target))
    };
    let personal = [Destination::FirstName, Destination::LastName, Destination::Username, Destination::BirthDate];
    let has_personnel_number = uncorrected().any(|header| {
        matches!(headers::meaning(header, false), Some((Destination::Key, _)))
            && headers::meaning(header, true).is_none()
            && normalized_name(header) != "externalid"
    });
    let is_of_people =
        has(false, &personal) || personal.iter().any(|target| corrected.maps_to(target)) || has_personnel_number;
    corrected.maps_to(&Destination::Parent) || (has(true, &[Destination::Parent]) && !is_of_people)
}
