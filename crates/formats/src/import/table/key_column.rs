//! Chooses the column by which a source knows its people or units.

use std::collections::HashSet;

use model::records::Destination;
use model::records::contact::name_key;

use super::layout::Columns;
use super::{Table, headers};
use crate::import::ReadContext;
use crate::import::corrections::ResolvedCorrections;

impl Columns {
    /// Picks the best-ranked key column that tells nearly all rows apart. In a directory's export only some
    /// people have a number, so there a column that every row fills wins, even if it is the sign-in name.
    pub(super) fn detect_key(
        &self,
        table: &Table,
        corrected: &ResolvedCorrections,
        reading: &ReadContext<'_>,
    ) -> Option<usize> {
        let is_free = |position: &usize| {
            corrected.targets.get(*position) != Some(&Some(Destination::Ignore))
                && self.samples(table, *position).next().is_some()
        };
        let mut keys: Vec<(usize, usize)> = self
            .meanings(table)
            .filter(|(_, target, _)| *target == Destination::Key)
            .map(|(position, _, rank)| (rank, position))
            .collect();
        keys.sort();
        let keys: Vec<usize> = keys.into_iter().map(|(_, position)| position).filter(is_free).collect();
        let values = |position: usize| {
            table.rows.iter().filter(|row| table.width_error(row).is_none()).map(move |row| self.value(row, position))
        };
        let is_full = |position: &usize| values(*position).all(|value| !value.is_empty());
        let tells_apart = |position: &usize, percent: usize| {
            let distinct: HashSet<&str> = values(*position).filter(|value| !value.is_empty()).collect();
            distinct.len() * 100 >= values(*position).count() * percent
        };
        let names =
            if self.of_units { vec![Destination::Name] } else { vec![Destination::Username, Destination::Email] };
        let names: Vec<usize> = names.iter().filter_map(|target| self.position(target)).collect();
        // A source that knows its people by their sign-in names goes on doing so when a file adds a number.
        let is_known = |position: &usize| {
            self.samples(table, *position).any(|value| reading.directory.has_person(&name_key(value)))
        };
        if !self.of_units && !self.is_export && names.iter().any(is_known) && !keys.iter().any(is_known) {
            return None;
        }
        let full_name = names.iter().copied().find(is_full);
        // In a short file, one or two bad rows are a large share.
        let least = if table.rows.len() < 20 { 50 } else { 90 };
        let with = |percent: usize| keys.iter().copied().filter(move |position| tells_apart(position, percent));
        let mut usable = with(90).chain(with(least));
        if full_name.is_some() && table.header.iter().any(|header| headers::is_directory_header(header)) {
            return usable.find(is_full).or(full_name);
        }
        usable.next().or(keys.first().copied().filter(|_| names.is_empty()))
    }
}
