//! The checks that need the stored rows, since loading them would hide the fault.

use std::collections::BTreeSet;

use model::Result;
use model::records::{Kind, Record};
use rules::View;
use surrealdb::types::Value;

use crate::contents::EDGE_TABLES;
use crate::{Store, StoreResult, rows};

type Edge = (String, String, String);

fn ends(table: &str, edge: &serde_json::Value) -> Edge {
    let end = |name: &str| edge.get(name).map(|id| id.to_string().replace('"', "")).unwrap_or_default();
    (table.to_owned(), end("in"), end("out"))
}

impl Store {
    /// The stored edges must be those that the records were loaded with, each once.
    pub async fn faulty_edges(&self, view: &View) -> Result<Vec<String>> {
        let (mut faults, mut implied) = (Vec::new(), BTreeSet::new());
        for edge in view.all(Kind::Unit)?.chain(view.all(Kind::Person)?).flat_map(|record| rows::edges(&record)) {
            if let Some(Value::RecordId(id)) = edge.get("id").cloned() {
                implied.insert(ends(id.table.as_str(), &rows::to_json(Value::Object(edge))));
            }
        }
        for table in EDGE_TABLES {
            let mut pages = self.pages(table, "id, in, out, (in.id != NONE AND out.id != NONE) AS is_whole");
            while let Some(page) = pages.next().await? {
                for row in page.into_iter().map(rows::to_json) {
                    let edge = ends(table, &row);
                    let is_due = implied.remove(&edge) || table == Kind::Assignment.name();
                    if row.get("is_whole") != Some(&true.into()) {
                        faults.push(format!("The {table} edge from {} to {} lacks an end.", edge.1, edge.2));
                    } else if !is_due {
                        faults.push(format!("The {table} edge from {} to {} is one too many.", edge.1, edge.2));
                    }
                }
            }
        }
        faults.extend(
            implied.iter().map(|(table, from, to)| format!("The {table} edge from {from} to {to} is missing.")),
        );
        Ok(faults)
    }

    /// A secret must be stored exactly for those whose record says so.
    pub async fn faulty_secrets(&self, view: &View) -> Result<Vec<String>> {
        let mut faults = Vec::new();
        for (table, kind) in
            [("credential", Kind::Person), ("second_factor", Kind::Person), ("client_secret", Kind::Client)]
        {
            let has_one = |record: &Record| match record {
                Record::Person(person) if table == "credential" => person.has_password,
                Record::Person(person) => person.has_second_factor,
                Record::Client(client) => client.has_secret,
                _ => false,
            };
            let claimed: BTreeSet<String> = view.all(kind)?.filter(has_one).map(|record| record.key().id).collect();
            let stored = self.numbers_in(table).await?;
            let owner = kind.name();
            faults.extend(claimed.difference(&stored).map(|id| format!("The {table} of {owner}:{id} is missing.")));
            faults.extend(
                stored.difference(&claimed).map(|id| format!("A {table} is stored for {owner}:{id}, which has none.")),
            );
        }
        Ok(faults)
    }

    async fn numbers_in(&self, table: &str) -> StoreResult<BTreeSet<String>> {
        let (mut pages, mut ids) = (self.pages(table, "id"), BTreeSet::new());
        while let Some(page) = pages.next().await? {
            ids.extend(page.into_iter().filter_map(|row| Some(rows::to_json(row).get("id")?.to_string())));
        }
        Ok(ids)
    }
}
