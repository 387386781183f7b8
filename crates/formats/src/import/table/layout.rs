//! Decides which field each column of a table fills.

use std::collections::BTreeSet;

use api::imports::{ColumnView, Layout};
use model::records::Target;

use super::{Row, Table, exported, headers};
use crate::import::corrections::{ResolvedCorrections, normalized_name};
use crate::import::directory::attributes::{is_binary, is_operational};
use crate::import::messages::Message;
use crate::import::{Corrections, ReadContext, SAMPLE_COUNT, dates, fields, sensitive, text};

const UNIT_FIELDS: [Target; 3] = [Target::Name, Target::Description, Target::Parent];
/// What programs write where there is no value.
const PLACEHOLDERS: [&str; 10] = ["NULL", "null", "\\N", "#N/A", "#NV", "N/A", "n/a", "-", "00.00.0000", "0000-00-00"];
/// How many rows are sampled when a column's meaning depends on its values.
const SAMPLE_ROWS: usize = 1000;

pub struct Columns {
    pub of_units: bool,
    pub is_export: bool,
    /// The key column. Without one, each person's sign-in name is their key.
    pub key: Option<usize>,
    pub targets: Vec<Target>,
    /// For each column, the name that it has or would have as an extension.
    pub extensions: Vec<String>,
    pub secret: Vec<bool>,
}

impl Columns {
    pub fn detect(table: &Table, reading: &ReadContext<'_>, corrections: &Corrections<'_>) -> Result<Self, Message> {
        let corrected = corrections.applied_to(&table.header)?;
        let of_units = describes_units(table, &corrected);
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
        columns.choose_targets(table, &corrected);
        columns.key = columns.key.or_else(|| columns.detect_key(table, &corrected));
        for (position, (target, header)) in columns.targets.iter_mut().zip(&table.header).enumerate() {
            let is_corrected = corrected.targets.get(position).is_some_and(Option::is_some);
            let is_key = columns.key == Some(position);
            if is_key && !is_corrected && matches!(target, Target::Extension(_) | Target::Ignore) {
                *target = Target::Key;
            }
            let is_suspect = *target == Target::Ignore && !is_key && sensitive::is_suspect(header);
            columns.secret.push(*target == Target::Password || sensitive::is_secret(header) || is_suspect);
        }
        Ok(columns)
    }

    fn choose_targets(&mut self, table: &Table, corrected: &ResolvedCorrections) {
        let mut targets = corrected.targets.clone();
        for target in &mut targets {
            target.take_if(|target| *target != Target::Ignore && UNIT_FIELDS.contains(target) != self.of_units);
        }
        let mut meanings: Vec<(usize, Target, usize)> =
            self.meanings(table).filter(|(_, target, _)| *target != Target::Key).collect();
        // If several columns match one field, an empty column loses. So does a status column that also holds other
        // values, such as kinds of employment.
        meanings.sort_by_cached_key(|(position, target, rank)| {
            let is_unknown = |value: &&str| {
                *target == Target::Status && super::people::is_active(table, *position, value, true).is_none()
            };
            (
                self.samples(table, *position).next().is_none(),
                self.samples(table, *position).filter(is_unknown).count(),
                *rank,
            )
        });
        for (position, target, _) in meanings {
            let is_taken = |wanted: &Target| targets.iter().flatten().any(|taken| taken == wanted);
            // If there is a column of first names, `Name` is the last name, unless its values contain the first names.
            let first_names =
                self.meanings(table).find(|(_, target, _)| *target == Target::FirstName).map(|(first, ..)| first);
            let holds_first_name = |row: &Row| {
                first_names.is_none_or(|first| {
                    !row.cell(first).is_empty()
                        && row.cell(position).contains(row.cell(first))
                        && row.cell(position).contains(' ')
                })
            };
            let is_last_name = target == Target::FullName
                && !is_taken(&Target::LastName)
                && !table.rows.iter().take(SAMPLE_ROWS).any(holds_first_name);
            let target = if is_last_name { Target::LastName } else { target };
            let is_wanted = match target {
                Target::FullName => !is_taken(&Target::FirstName) || !is_taken(&Target::LastName),
                Target::Status | Target::Blocked => {
                    let mut values = self.samples(table, position).peekable();
                    values.peek().is_none()
                        || values.any(|value| super::people::is_active(table, position, value, true).is_some())
                }
                _ => true,
            };
            if is_wanted
                && !is_taken(&target)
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
                Target::Ignore
            } else {
                Target::Extension(name.clone())
            }
        };
        self.targets = targets
            .into_iter()
            .zip(table.header.iter().zip(&self.extensions))
            .map(|(target, names)| target.unwrap_or_else(|| otherwise(names)))
            .collect();
    }

    fn meanings<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = (usize, Target, usize)> + 'a {
        table.header.iter().enumerate().filter_map(|(position, header)| {
            let (target, rank) = if self.is_export && !self.of_units {
                (exported::target(header)?, 0)
            } else {
                headers::meaning(header, self.of_units)?
            };
            Some((position, target, rank))
        })
    }

    /// Picks the key column with the best-ranked header. In a directory's export only some people have a number, so
    /// there a column that every row fills wins, even if it is the sign-in name.
    fn detect_key(&self, table: &Table, corrected: &ResolvedCorrections) -> Option<usize> {
        let is_free = |position: &usize| {
            corrected.targets.get(*position) != Some(&Some(Target::Ignore))
                && self.samples(table, *position).next().is_some()
        };
        let mut keys: Vec<(usize, usize)> = self
            .meanings(table)
            .filter(|(_, target, _)| *target == Target::Key)
            .map(|(position, _, rank)| (rank, position))
            .collect();
        keys.sort();
        let keys: Vec<usize> = keys.into_iter().map(|(_, position)| position).filter(is_free).collect();
        let is_full = |position: &usize| {
            table.rows.iter().all(|row| !self.value(row, *position).is_empty() || table.width_error(row).is_some())
        };
        let names = if self.of_units { vec![Target::Name] } else { vec![Target::Username, Target::Email] };
        let full_name = || names.iter().filter_map(|target| self.position(target)).find(is_full);
        let is_directory_export = table.header.iter().any(|header| headers::is_directory_header(header));
        match keys.first() {
            Some(best) if !is_directory_export || full_name().is_none() => Some(*best),
            _ => keys.into_iter().find(is_full).or_else(full_name),
        }
    }

    pub fn position(&self, target: &Target) -> Option<usize> {
        self.targets.iter().position(|own| own == target)
    }

    /// The cell's value, or an empty string for a placeholder such as `NULL`. Names are exempt: there are people called
    /// Null.
    pub fn value<'a>(&self, row: &'a Row, position: usize) -> &'a str {
        let cell = row.cell(position);
        let is_name =
            matches!(self.targets.get(position), Some(Target::FirstName | Target::LastName | Target::FullName));
        let is_open_end = self.targets.get(position) == Some(&Target::EndDate) && dates::is_no_date_placeholder(cell);
        if is_open_end || (!self.is_export && !is_name && PLACEHOLDERS.contains(&cell)) { "" } else { cell }
    }

    pub fn value_for<'a>(&self, row: &'a Row, target: &Target) -> &'a str {
        self.position(target).map_or("", |position| self.value(row, position))
    }

    fn samples<'a>(&'a self, table: &'a Table, position: usize) -> impl Iterator<Item = &'a str> {
        table.rows.iter().map(move |row| self.value(row, position)).filter(|value| !value.is_empty()).take(SAMPLE_ROWS)
    }

    /// The columns that look like a status but were not mapped to it.
    pub fn unmapped_status_columns<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = &'a String> {
        let has_status = self.position(&Target::Status).is_some();
        let is_unread = move |(position, header): &(usize, &String)| {
            let is_named_so = || matches!(headers::meaning(header, false), Some((Target::Status, _)));
            !has_status
                && matches!(self.targets.get(*position), Some(Target::Extension(_)))
                && (is_named_so() || self.samples(table, *position).any(fields::means_terminated))
        };
        table.header.iter().enumerate().filter(is_unread).map(|(_, header)| header)
    }

    /// The fields of a person that the columns can fill.
    pub fn fields(&self) -> BTreeSet<String> {
        let filled = |target: &Target| match target {
            Target::FullName => vec![Target::FirstName.to_string(), Target::LastName.to_string()],
            Target::Department | Target::UnitPath | Target::UnitId => vec!["units".to_owned()],
            field => vec![field.to_string()],
        };
        self.targets
            .iter()
            .flat_map(filled)
            .chain(self.extensions.iter().map(|name| format!("extensions.{name}")))
            .collect()
    }

    pub fn layout(&self, table: &Table) -> Layout {
        let fitting = || table.rows.iter().filter(|row| table.width_error(row).is_none()).take(SAMPLE_COUNT);
        let column = |(position, ((name, field), extension)): (usize, ((&String, &Target), &String))| {
            let is_hidden = self.secret.get(position) == Some(&true);
            let samples =
                fitting().map(|row| row.cell(position)).filter(|value| !is_hidden && !sensitive::looks_secret(value));
            ColumnView {
                name: name.clone(),
                field: field.clone(),
                extension: extension.clone(),
                is_secret: sensitive::is_secret(name),
                samples: samples.map(text::truncated).collect(),
            }
        };
        let is_offered = |target: &&Target| {
            !matches!(target, Target::Ignore | Target::Key)
                && (UNIT_FIELDS.contains(target) == self.of_units || **target == Target::Parent)
        };
        Layout {
            format: table.format,
            of_units: self.of_units,
            key_column: self.key.and_then(|position| table.header.get(position).cloned()).unwrap_or_default(),
            fields: Target::NAMED.iter().filter(is_offered).cloned().collect(),
            columns: table.header.iter().zip(&self.targets).zip(&self.extensions).enumerate().map(column).collect(),
        }
    }
}

/// Whether the table lists units: it has a parent column, and no column that only people have.
fn describes_units(table: &Table, corrected: &ResolvedCorrections) -> bool {
    let uncorrected =
        || table.header.iter().zip(&corrected.targets).filter(|(_, target)| target.is_none()).map(|(header, _)| header);
    let has = |of_units: bool, wanted: &[Target]| {
        uncorrected()
            .filter_map(|header| headers::meaning(header, of_units))
            .any(|(target, _)| wanted.contains(&target))
    };
    let personal = [Target::FirstName, Target::LastName, Target::Username, Target::BirthDate];
    let has_personnel_number = uncorrected().any(|header| {
        matches!(headers::meaning(header, false), Some((Target::Key, _)))
            && headers::meaning(header, true).is_none()
            && normalized_name(header) != "externalid"
    });
    let is_of_people =
        has(false, &personal) || personal.iter().any(|target| corrected.maps_to(target)) || has_personnel_number;
    corrected.maps_to(&Target::Parent) || (has(true, &[Target::Parent]) && !is_of_people)
}
