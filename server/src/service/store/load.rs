//! Reading the directory into memory: all of it at start, and later what other processes changed.

use std::collections::BTreeMap;

use domain::Directory;
use domain::directory::Counters;
use domain::model::{Key, Kind, Lmid};
use serde::Deserialize;

use super::{Store, StoreResult, rows};

/// With more history than this to catch up on, loading afresh is quicker.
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
    /// Each migration and each restore makes a new one.
    pub epoch: String,
}

impl Store {
    pub(in crate::service) async fn state(&self) -> StoreResult<State> {
        self.fetch("RETURN { revision: revision:current.revision ?? 0, epoch: format:current.epoch ?? '' }", []).await
    }

    pub(super) async fn counters(&self) -> StoreResult<Counters> {
        self.fetch("SELECT * FROM ONLY revision:current", []).await
    }

    pub(in crate::service) async fn load(&self, empty: Directory) -> StoreResult<Directory> {
        let snapshot = self.snapshot().await?;
        let loaded = snapshot.read_all(empty).await;
        snapshot.release().await;
        loaded
    }

    /// Only for a snapshot, as it reads in many steps.
    pub(in crate::service) async fn read_all(&self, mut directory: Directory) -> StoreResult<Directory> {
        directory.counters = self.counters().await?;
        for kind in Kind::ALL {
            let mut pages = self.pages(kind.name(), rows::projection(*kind));
            while let Some(page) = pages.next().await? {
                for row in page {
                    directory.put(rows::decode(*kind, row)?);
                }
            }
        }
        Ok(directory)
    }

    pub(in crate::service) async fn catch_up(&self, known: &Directory) -> StoreResult<Directory> {
        // A snapshot costs a session of its own, so the first try does without.
        if let Some(directory) = self.read_changes(known).await? {
            return Ok(directory);
        }
        let snapshot = self.snapshot().await?;
        let outcome = match snapshot.read_changes(known).await.transpose() {
            Some(outcome) => outcome,
            None => snapshot.read_all(Directory::new(known.configuration.clone())).await,
        };
        snapshot.release().await;
        outcome
    }

    /// Reads again each object that the history names since the directory's revision. `None` if they are too many,
    /// or if a commit fell between the two reads, whose objects are then not on the list.
    async fn read_changes(&self, known: &Directory) -> StoreResult<Option<Directory>> {
        let since = known.counters.revision;
        let statement = "SELECT revision, object, person FROM history:[$first].. WHERE revision != NONE LIMIT $limit";
        let values = [("first", rows::plain(since + 1)), ("limit", rows::plain(CATCH_UP_LIMIT))];
        let touched: Vec<Touched> = self.fetch(statement, values).await?;
        if touched.len() == CATCH_UP_LIMIT {
            return Ok(None);
        }
        let latest = touched.iter().map(|entry| entry.revision).max().unwrap_or(since);
        let mut unseen: BTreeMap<Key, Option<Lmid>> =
            touched.into_iter().map(|entry| (entry.object, entry.person)).collect();
        let links =
            |kind: &Kind| (kind.name(), rows::list(unseen.keys().filter(|key| key.kind == *kind).map(rows::link_to)));
        let select = |kind: &Kind| format!(", (SELECT {} FROM ${})", rows::projection(*kind), kind.name());

        // One statement, and so one state of the data.
        let selects: String = Kind::ALL.iter().map(select).collect();
        let statement = format!("RETURN [(SELECT * FROM ONLY revision:current){selects}]");
        let answer = self.run(&statement, Kind::ALL.iter().map(links).collect::<Vec<_>>()).await?.pop();
        let mut results = rows::items(answer.unwrap_or_default())?.into_iter();
        let mut directory = known.clone();
        directory.counters = serde_json::from_value(rows::to_json(results.next().unwrap_or_default()))?;
        if directory.counters.revision != latest {
            return Ok(None);
        }
        for (kind, found) in Kind::ALL.iter().zip(results) {
            for row in rows::items(found)? {
                let record = rows::decode(*kind, row)?;
                unseen.remove(&record.key());
                directory.put(record);
            }
        }
        unseen.iter().for_each(|(key, holder)| directory.remove(key, *holder));
        Ok(Some(directory))
    }
}
