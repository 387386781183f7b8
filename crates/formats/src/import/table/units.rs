//! Reads the rows of a table of units.

use std::collections::{HashMap, HashSet};

use model::records::contact::name_key;
use model::records::{Destination, Level};
use model::source_records::SourceUnit;

use super::Table;
use super::layout::Columns;
use super::people::checked_key;
use crate::import::Feed;
use crate::import::corrections::normalized_name;
use crate::import::messages::{self, Message};
use crate::import::words::WordList;

pub fn read(table: &Table, columns: &Columns, top_level: Option<Level>, feed: &mut Feed) -> Result<(), Message> {
    let name = columns.position(&Destination::Name).ok_or_else(messages::no_unit_name)?;
    let key = columns.key.unwrap_or(name);
    let mut units: Vec<(usize, SourceUnit)> = Vec::new();
    for row in &table.rows {
        feed.line = Some(row.line);
        match table
            .width_error(row)
            .map_or_else(|| checked_key(columns.value(row, key), table.header.get(key).map_or("", String::as_str)), Err)
        {
            Err(reason) => feed.reject(row.line, reason),
            Ok(key) => {
                let parent = checked_key(columns.value_for(row, &Destination::Parent), "").ok().map(str::to_owned);
                let description = columns
                    .position(&Destination::Description)
                    .map(|position| feed.unit_description(columns.value(row, position)));
                units.push((
                    row.line,
                    SourceUnit {
                        key: key.to_owned(),
                        parent,
                        name: row.cell(name).to_owned(),
                        description,
                        exported: columns.is_export,
                        level: top_level.or_else(|| level(columns.value_for(row, &Destination::Level))),
                    },
                ));
            }
        }
    }
    let mut lines: HashMap<String, Vec<usize>> = HashMap::new();
    for (line, unit) in &units {
        lines.entry(name_key(&unit.key)).or_default().push(*line);
    }
    units.retain(|(line, unit)| {
        let duplicate = lines.get(&name_key(&unit.key)).and_then(|lines| lines.iter().find(|other| *other != line));
        duplicate.into_iter().for_each(|duplicate| {
            feed.reject(*line, messages::about_unit(&unit.name).followed_by(&messages::shared_key(*duplicate)))
        });
        duplicate.is_none()
    });
    put_parents_first(units, feed);
    Ok(())
}

fn level(value: &str) -> Option<Level> {
    static CORPORATIONS: WordList =
        WordList::new("corporation group holding konzern gruppe groupe grupo gruppo concern");
    static COMPANIES: WordList = WordList::new(
        "company legalentity subsidiary firma gesellschaft unternehmen société empresa sociedad bedrijf azienda",
    );
    let word = normalized_name(value);
    CORPORATIONS.has(&word).then_some(Level::Corporation).or(COMPANIES.has(&word).then_some(Level::Company))
}

/// Adds the units to the feed, parents first, and rejects cycles. A unit whose parent is not in the file is added at
/// the start, since that parent may exist in the directory.
fn put_parents_first(units: Vec<(usize, SourceUnit)>, feed: &mut Feed) {
    let keys: HashSet<String> = units.iter().map(|(_, unit)| name_key(&unit.key)).collect();
    let mut children: HashMap<String, Vec<(usize, SourceUnit)>> = HashMap::new();
    for (line, mut unit) in units {
        // Some programs mark a root by making it its own parent, or by a zero.
        unit.parent.take_if(|parent| *parent == unit.key || (parent == "0" && !keys.contains("0")));
        match unit.parent.as_deref().map(name_key).filter(|parent| keys.contains(parent)) {
            Some(parent) => children.entry(parent).or_default().push((line, unit)),
            None => feed.units.push((line, unit)),
        }
    }
    let mut next = 0;
    while let Some(key) = feed.units.get(next).map(|(_, unit)| name_key(&unit.key)) {
        feed.units.extend(children.remove(&key).unwrap_or_default());
        next += 1;
    }
    for (line, unit) in children.into_values().flatten() {
        feed.reject(line, messages::about_unit(&unit.name).followed_by(&messages::unit_in_circle()));
    }
}
