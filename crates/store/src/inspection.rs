//! Consistency checks on the stored rows, for faults that the loaded directory would not show.

use std::collections::{BTreeMap, BTreeSet};

use model::Result;
use model::records::{Key, Kind, Record};
use rules::View;
use surrealdb::types::Value;

use super::{links, records};
use crate::contents::EDGE_TABLES;
use crate::{Store, StoreResult, rows};

type Edge = (String, String, String);

fn ends(table: &str, edge: &serde_json::Value) -> Edge {
    let end = |name: &str| edge.get(name).map(|id| id.to_string().replace('"', "")).unwrap_or_default();
    (table.to_owned(), end("in"), end("out"))
}

impl Store {
    /// Checks that the stored edges are exactly those that the loaded records imply, with no duplicates.
    pub async fn faulty_edges(&self, view: &View) -> Result<Vec<String>> {
        let (mut faults, mut implied) = (Vec::new(), BTreeSet::new());
        for edge in view.all(Kind::Unit)?.chain(view.all(Kind::Person)?).flat_map(|record| records::edges(&record)) {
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

    /// Checks that every link field holds a record link, and that each required target exists.
    pub async fn faulty_links(&self) -> Result<Vec<String>> {
        let mut faults = Vec::new();
        for kind in Kind::ALL.iter().copied() {
            let (fields, mut pages) = (links::fields_of(kind), self.pages(kind.name(), "*"));
            while let Some(page) = pages.next().await? {
                // Each target, with one of the places that point at it.
                let mut targets: BTreeMap<Key, String> = BTreeMap::new();
                for row in page {
                    let Value::Object(mut row) = row else { continue };
                    let own = links::key_in(kind, row.get("id").unwrap_or(&Value::None));
                    for field in &fields {
                        field.visit(&mut row, &mut |target, value| {
                            let (target, place) = (links::key_in(target, value), || format!("{} of {own}", field.path));
                            if *value != rows::link_to(&target) {
                                faults.push(format!("The field {} is no link to {target}.", place()));
                            } else if field.must_exist {
                                targets.entry(target).or_insert_with(place);
                            }
                        });
                    }
                }
                let values = [("targets", rows::list(targets.keys().map(rows::link_to)))];
                let found: Vec<bool> =
                    self.fetch("RETURN $targets.map(|$target| record::exists($target))", values).await?;
                let missing = targets.iter().zip(found).filter(|(_, is_found)| !is_found);
                faults.extend(
                    missing.map(|((target, place), _)| {
                        format!("The field {place} links to {target}, which does not exist.")
                    }),
                );
            }
        }
        Ok(faults)
    }

    /// Checks that a secret is stored for each person or client whose record says so, and for no other.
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
            let stored = self.keys_in(table).await?;
            let owner = kind.name();
            faults.extend(claimed.difference(&stored).map(|id| format!("The {table} of {owner}:{id} is missing.")));
            faults.extend(
                stored.difference(&claimed).map(|id| format!("A {table} is stored for {owner}:{id}, which has none.")),
            );
        }
        let passkeys = |record: Record| {
            if let Record::Person(person) = record { person.passkeys.clone() } else { Default::default() }
        };
        let claimed: BTreeSet<String> =
            view.all(Kind::Person)?.flat_map(passkeys).map(|id| format!("\"{id}\"")).collect();
        let stored = self.keys_in("passkey").await?;
        faults.extend(
            claimed.symmetric_difference(&stored).map(|id| format!("The passkey {id} is missing, or is nobody's.")),
        );
        let mut claimed: BTreeSet<String> = view.webhooks()?.map(|webhook| webhook.id.to_string()).collect();
        claimed.extend(view.targets()?.filter(|target| target.has_secret).map(|target| target.id.to_string()));
        let sources = view.sources(&Default::default())?.into_iter();
        claimed.extend(sources.filter(|source| source.has_secret).map(|source| source.id.to_string()));
        let stored = self.keys_in("connection_secret").await?;
        faults.extend(
            claimed.difference(&stored).map(|id| format!("The secret of source, target or webhook {id} is missing.")),
        );
        faults.extend(stored.difference(&claimed).map(|id| format!("A secret is stored for {id}, which has none.")));
        Ok(faults)
    }

    async fn keys_in(&self, table: &str) -> StoreResult<BTreeSet<String>> {
        let (mut pages, mut ids) = (self.pages(table, "id"), BTreeSet::new());
        while let Some(page) = pages.next().await? {
            ids.extend(page.into_iter().filter_map(|row| Some(rows::to_json(row).get("id")?.to_string())));
        }
        Ok(ids)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_bare_number_and_a_link_to_nothing_are_faults_but_a_departed_author_is_not() {
        let store = Store::prepared().await;
        let rows = "
            CREATE business_role:1 CONTENT { version: 1, author: person:9, deleting: false, kept: [],
                details: { name: '', description: '', active: true, filter: '', roles: [{ role: role:7, parameters: {} }] } };
            REMOVE TABLE tenant;
            CREATE tenant:2 CONTENT { details: { catalogue: 8 } };";
        store.run(rows, []).await.unwrap();
        assert_eq!(
            store.faulty_links().await.unwrap(),
            [
                "The field details.catalogue of tenant:2 is no link to catalogue:8.",
                "The field details.roles.role of business_role:1 links to role:7, which does not exist."
            ]
        );
    }
}
