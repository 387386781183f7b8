//! Reads the columns that only Rolebook's own export has.

use std::collections::HashMap;

use model::records::contact::name_key;
use model::records::{Destination, UnitId};
use model::source_records::UnitPlacement;

use super::{Row, Table};
use crate::import::{Feed, FeedPerson, ReadContext, messages};

pub fn is_export(header: &[String], of_units: bool) -> bool {
    let marks = if of_units {
        ["id", "type", "parent", "valid_until"]
    } else {
        ["lmid", "uuid", "security_class", "extensions"]
    };
    marks.iter().all(|mark| header.iter().any(|name| name == mark))
}

pub fn target(header: &str) -> Option<Destination> {
    match header {
        "uuid" => Some(Destination::Key),
        "units" => Some(Destination::UnitId),
        // The column `manager` also has the managers that people have through their units.
        "manager" => None,
        "named_manager" => Some(Destination::Manager),
        field => field.parse().ok(),
    }
}

/// Fills the fields that no [`Destination`] covers.
pub fn complete(table: &Table, row: &Row, reading: &ReadContext<'_>, person: &mut FeedPerson, feed: &mut Feed) {
    let cell =
        |name: &str| table.header.iter().position(|header| header == name).map_or("", |position| row.cell(position));
    // A person who is imported back into their own source keeps that source's key.
    if name_key(cell("source")) == name_key(&reading.source.details.name) && !cell("source_key").is_empty() {
        person.key = cell("source_key").to_owned();
    }
    // The dates say this again, and say when it ends.
    if ["not_started", "left", "absent"].contains(&cell("inactive_reason")) {
        person.closed_from = None;
    }
    let details = &mut person.details;
    details.informal = ["true", "wahr"].contains(&cell("informal").to_lowercase().as_str());
    details.unvalidated_email = cell("unvalidated_email").to_owned();
    match serde_json::from_str(Some(cell("extensions")).filter(|json| !json.is_empty()).unwrap_or("{}")) {
        Ok(extensions) => details.extensions = extensions,
        Err(_) => person.fault = Some(messages::not_extensions()),
    }
    if !cell("tenant").is_empty() {
        details.tenant = reading.directory.tenant_named(cell("tenant"));
        if details.tenant.is_none() {
            feed.note(messages::left_out_tenant(cell("tenant")));
        }
    }
    person.placement = UnitPlacement::Exported(cell("units").split_whitespace().map(str::to_owned).collect());
}

/// An export names managers by their LMIDs, which mean something only among its own rows.
pub fn resolve_managers(table: &Table, feed: &mut Feed) {
    let Some(position) = table.header.iter().position(|header| header == "lmid") else { return };
    let lmids: HashMap<usize, &str> = table.rows.iter().map(|row| (row.line, row.cell(position))).collect();
    let keys: HashMap<&str, String> =
        feed.people.iter().filter_map(|person| Some((*lmids.get(&person.line)?, person.key.clone()))).collect();
    for person in feed.people.iter_mut().filter(|person| !person.manager.is_empty()) {
        person.manager = keys.get(person.manager.as_str()).cloned().unwrap_or_default();
        if person.manager.is_empty() {
            person.left_out.insert("manager".to_owned());
        }
    }
}

/// If none of the exported units exists in this directory, puts the people in the source's home instead of having them
/// all rejected.
pub fn fall_back_to_home(reading: &ReadContext<'_>, feed: &mut Feed) {
    let ids = |person: &FeedPerson| {
        if let UnitPlacement::Exported(ids) = &person.placement { ids.clone() } else { Vec::new() }
    };
    let exists = |id: String| reading.directory.has_unit(&UnitId::from(id.as_str()));
    if feed.people.iter().flat_map(ids).any(exists) || feed.people.iter().flat_map(ids).next().is_none() {
        return;
    }
    feed.line = None;
    feed.note(messages::units_not_here());
    for person in feed.people.iter_mut().filter(|person| !ids(person).is_empty()) {
        person.placement = UnitPlacement::Home;
    }
}
