//! Converting the directory's records to and from rows and edges.

use model::records::{Key, Kind, Record};
use surrealdb::types::{Object, Value};

use super::rows::{content, link, link_to, object, to_json};
use super::{StoreResult, links};

/// A record's own row. Memberships, the parent and attached catalogues are edges of their own.
pub fn encode(record: &Record) -> Object {
    let mut row = content(record.to_json());
    let represented_by_links: &[&str] = match record {
        Record::Person(_) => &["lmid", "units"],
        Record::Unit(_) => &["parent", "catalogues"],
        Record::Assignment(assignment) => {
            row.insert("in", link_to(&Key::new(Kind::Person, assignment.person)));
            row.insert("out", link_to(&Key::new(Kind::Role, assignment.role)));
            &["person", "role"]
        }
        _ => &[],
    };
    for field in represented_by_links {
        row.remove(*field);
    }
    let key = record.key();
    links::make_links(key.kind, &mut row);
    row.insert("id", link_to(&key));
    row
}

/// The fields to select so that [`decode`] gets a whole record.
pub fn projection(kind: Kind) -> &'static str {
    match kind {
        Kind::Person => "*, id AS lmid, ->member_of.out AS units",
        Kind::Unit => "*, array::first(->child_of.out) AS parent, ->offers.out AS catalogues",
        Kind::Assignment => "*, in AS person, out AS role",
        _ => "*",
    }
}

pub fn decode(kind: Kind, row: Value) -> StoreResult<Record> {
    Ok(Record::from_json(kind, to_json(row))?)
}

/// The edges that a record implies, apart from assignments: each with its table, id and ends.
pub fn edges(record: &Record) -> Vec<Object> {
    let own = record.key();
    let edge = |table: &str, target: Key| {
        object([
            ("id", link(table, format!("{}/{}", own.id, target.id))),
            ("in", link_to(&own)),
            ("out", link_to(&target)),
        ])
    };
    match record {
        Record::Person(person) => {
            person.units.iter().map(|unit| edge("member_of", Key::new(Kind::Unit, unit))).collect()
        }
        Record::Unit(unit) => {
            let offers = unit.catalogues.iter().map(|catalogue| edge("offers", Key::new(Kind::Catalogue, catalogue)));
            unit.parent.iter().map(|parent| edge("child_of", Key::new(Kind::Unit, parent))).chain(offers).collect()
        }
        _ => Vec::new(),
    }
}
