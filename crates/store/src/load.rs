//! Reading the directory into memory: all of it at start, and later what other processes changed.

use std::collections::{BTreeMap, HashMap};

use connection::ConnectionError;
use model::records::{Key, Kind, Lmid, Record};
use model::records::{UnitId, Version};
use rules::Directory;
use rules::directory::{Counters, DirectoryLoader};
use serde::Deserialize;
use serde_json::Value as Json;
use surrealdb::types::{Object, Value};

use super::records;
use crate::{Store, StoreResult, last_value, rows};

/// With more history than this to catch up on, and more entries than there are people, loading afresh is quicker.
const CATCH_UP_LIMIT: usize = 20_000;

#[derive(Deserialize)]
struct Touched {
    revision: u64,
    object: Key,
    person: Option<Lmid>,
}

/// All that a node needs to tell whether its copy is current.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct State {
    pub revision: u64,
    /// A random id that changes with each migration and each restore.
    pub epoch: String,
}

/// The targets of edges, by edge table and the record that they start from.
#[derive(Default)]
struct Edges(HashMap<(&'static str, Json), Vec<Json>>);

impl Edges {
    /// Decodes a plain row, after adding the fields that [`records::projection`] would have selected.
    fn complete(&mut self, kind: Kind, row: Value) -> StoreResult<Record> {
        let mut row = rows::to_json(row);
        let own = |field: &str| row.get(field).cloned().unwrap_or_default();
        let mut ends = |table: &'static str| self.0.remove(&(table, own("id"))).unwrap_or_default();
        let added: Vec<(&str, Json)> = match kind {
            Kind::Person => vec![("lmid", own("id")), ("units", ends("member_of").into())],
            Kind::Unit => {
                vec![("parent", ends("child_of").into_iter().next().into()), ("catalogues", ends("offers").into())]
            }
            Kind::Assignment => vec![("person", own("in")), ("role", own("out"))],
            _ => Vec::new(),
        };
        if let Json::Object(fields) = &mut row {
            fields.extend(added.into_iter().map(|(name, value)| (name.to_owned(), value)));
        }
        Ok(Record::from_json(kind, row)?)
    }
}

impl Store {
    pub async fn state(&self) -> StoreResult<State> {
        let read = "RETURN { revision: revision:current.revision ?? 0, epoch: format:current.epoch ?? '' }";
        last_value(self.connection.cached_read("state", read, Object::new()).await?)
    }

    pub(crate) async fn counters(&self) -> StoreResult<Counters> {
        self.fetch("SELECT * FROM ONLY revision:current", []).await
    }

    pub async fn load(&self, empty: Directory) -> StoreResult<Directory> {
        match self.read_start_up_cache(&empty).await? {
            Some(mut directory) => {
                self.read_retired_units(&mut directory).await?;
                self.catch_up(&directory).await
            }
            None => self.in_snapshot(|snapshot| async move { snapshot.read_all(empty).await }).await,
        }
    }

    /// Reads the whole directory. Call this only on a snapshot, because it makes many separate reads.
    pub async fn read_all(&self, mut empty: Directory) -> StoreResult<Directory> {
        empty.counters = self.counters().await?;
        self.read_retired_units(&mut empty).await?;
        let mut loading = DirectoryLoader::new(empty);
        for kind in Kind::ALL.iter().copied() {
            let (mut pages, mut edges) = (self.pages(kind.name(), "*"), self.edges_from(kind).await?);
            let mut page = pages.next().await?;
            while let Some(rows) = page {
                // One core decodes a page while the other reads the next.
                let decoding = tokio::task::spawn_blocking(move || {
                    for row in rows {
                        loading.add(edges.complete(kind, row)?);
                    }
                    StoreResult::Ok((loading, edges))
                });
                page = pages.next().await?;
                (loading, edges) = decoding.await.map_err(ConnectionError::of)??;
            }
        }
        Ok(tokio::task::spawn_blocking(|| loading.finish()).await.map_err(ConnectionError::of)?)
    }

    async fn read_retired_units(&self, directory: &mut Directory) -> StoreResult<()> {
        let retired: Vec<(UnitId, Version)> = self.fetch("SELECT VALUE [id, version] FROM retired_unit", []).await?;
        retired.into_iter().for_each(|(id, version)| directory.retire_unit(id, version));
        Ok(())
    }

    /// Reads the edges of a kind in one pass over each edge table, instead of one lookup per record.
    async fn edges_from(&self, kind: Kind) -> StoreResult<Edges> {
        let tables: &[&'static str] = match kind {
            Kind::Person => &["member_of"],
            Kind::Unit => &["child_of", "offers"],
            _ => &[],
        };
        let mut edges = Edges::default();
        for table in tables {
            let mut pages = self.pages(table, "*");
            while let Some(page) = pages.next().await? {
                for mut edge in page.into_iter().map(rows::to_json) {
                    let [from, to] = ["in", "out"].map(|end| edge.get_mut(end).map(Json::take).unwrap_or_default());
                    edges.0.entry((table, from)).or_insert_with(|| Vec::with_capacity(1)).push(to);
                }
            }
        }
        Ok(edges)
    }

    pub async fn catch_up(&self, known: &Directory) -> StoreResult<Directory> {
        // A snapshot needs its own database session, so try without one first.
        if let Some(directory) = self.read_changes(known).await? {
            return Ok(directory);
        }
        self.in_snapshot(|snapshot| async move {
            match snapshot.read_changes(known).await? {
                Some(directory) => Ok(directory),
                None => snapshot.read_all(Directory::new(known.configuration.clone())).await,
            }
        })
        .await
    }

    /// Rereads each object that has changed since `known`, according to the history. Returns `None` if there are too
    /// many, or if a commit happened between the two reads, since its objects would be missed.
    async fn read_changes(&self, known: &Directory) -> StoreResult<Option<Directory>> {
        let since = known.counters.revision;
        // Use `type::record`, because SurrealDB reads a literal range to its end before it applies the limit.
        let statement = "SELECT revision, object, person FROM type::record('history', $first..) WHERE revision != NONE LIMIT $limit";
        let people = known.counters.next_lmid.saturating_sub(Lmid::FIRST_ADMINISTRATOR.0) as usize;
        let limit = CATCH_UP_LIMIT.max(people);
        let values = [("first", rows::plain([since + 1])), ("limit", rows::plain(limit))];
        let touched: Vec<Touched> = self.fetch(statement, values).await?;
        if touched.len() == limit {
            return Ok(None);
        }
        let latest = touched.iter().map(|entry| entry.revision).max().unwrap_or(since);
        let mut unseen: BTreeMap<Key, Option<Lmid>> =
            touched.into_iter().map(|entry| (entry.object, entry.person)).collect();
        let links =
            |kind: &Kind| (kind.name(), rows::list(unseen.keys().filter(|key| key.kind == *kind).map(rows::link_to)));
        let select = |kind: &Kind| format!(", (SELECT {} FROM ${})", records::projection(*kind), kind.name());

        // Use a single statement, so that all results come from the same state of the data.
        let selects: String = Kind::ALL.iter().map(select).collect();
        let statement = format!("RETURN [(SELECT * FROM ONLY revision:current){selects}]");
        let answer = self.run(&statement, Kind::ALL.iter().map(links).collect::<Vec<_>>()).await?.pop();
        let mut results = rows::items(answer.unwrap_or_default())?.into_iter();
        let mut directory = known.clone();
        directory.counters = serde_json::from_value(rows::to_json(results.next().unwrap_or_default()))?;
        if directory.counters.revision != latest {
            return Ok(None);
        }
        if unseen.keys().any(|key| key.kind == Kind::Unit) {
            self.read_retired_units(&mut directory).await?;
        }
        for (kind, found) in Kind::ALL.iter().zip(results) {
            for row in rows::items(found)? {
                let record = records::decode(*kind, row)?;
                unseen.remove(&record.key());
                directory.put(record);
            }
        }
        unseen.iter().for_each(|(key, holder)| directory.remove(key, *holder));
        Ok(Some(directory))
    }
}
