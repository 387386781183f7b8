//! Reading the directory into memory: all of it at start, and later what other processes changed.

use std::collections::BTreeMap;

use domain::Directory;
use domain::directory::Counters;
use domain::model::{Key, Kind, Lmid};
use serde::Deserialize;
use surrealdb::types::Value;

use super::{Store, StoreResult, rows};

#[derive(Deserialize)]
struct Touched {
    revision: u64,
    object: Key,
    person: Option<Lmid>,
}

impl Store {
    pub(in crate::service) async fn counters(&self) -> StoreResult<Counters> {
        self.fetch("SELECT * FROM ONLY revision:current", []).await
    }

    pub(in crate::service) async fn load(&self, mut directory: Directory) -> StoreResult<Directory> {
        self.read_into(&mut directory, |kind| kind.name().to_owned(), Vec::new()).await?;
        Ok(directory)
    }

    /// Reads again each object that the history names since the directory's revision.
    pub(in crate::service) async fn catch_up(&self, known: &Directory) -> StoreResult<Directory> {
        let since = known.counters.revision;
        loop {
            let statement = "SELECT revision, object, person FROM history:[$first].. WHERE revision != NONE";
            let touched: Vec<Touched> = self.fetch(statement, [("first", rows::plain(since + 1))]).await?;
            let latest = touched.iter().map(|entry| entry.revision).max().unwrap_or(since);
            let holders: BTreeMap<Key, Option<Lmid>> =
                touched.into_iter().map(|entry| (entry.object, entry.person)).collect();
            let links = |kind: &Kind| {
                (kind.name(), rows::list(holders.keys().filter(|key| key.kind == *kind).map(rows::link_to)))
            };

            let mut directory = known.clone();
            let found = self
                .read_into(&mut directory, |kind| format!("${}", kind.name()), Kind::ALL.iter().map(links).collect())
                .await?;
            // Otherwise a commit fell between the two reads, and its objects are not on the list.
            if directory.counters.revision == latest {
                for (key, holder) in holders.iter().filter(|(key, _)| found.binary_search(key).is_err()) {
                    directory.remove(key, *holder);
                }
                return Ok(directory);
            }
        }
    }

    /// Reads the counters and the records of each kind from one snapshot. Gives their keys, sorted.
    async fn read_into(
        &self,
        directory: &mut Directory,
        from: impl Fn(Kind) -> String,
        values: Vec<(&str, Value)>,
    ) -> StoreResult<Vec<Key>> {
        let selects: String =
            Kind::ALL.iter().map(|kind| format!("SELECT {} FROM {};", rows::projection(*kind), from(*kind))).collect();
        let statements = format!("BEGIN; SELECT * FROM ONLY revision:current; {selects} COMMIT;");
        // The first value is that of BEGIN.
        let mut results = self.run(&statements, values).await?.into_iter().skip(1);
        directory.counters = serde_json::from_value(rows::to_json(results.next().unwrap_or_default()))?;
        let mut keys = Vec::new();
        for kind in Kind::ALL {
            for record in rows::decode(*kind, results.next().unwrap_or_default())? {
                keys.push(record.key());
                directory.put(record);
            }
        }
        keys.sort();
        Ok(keys)
    }
}
