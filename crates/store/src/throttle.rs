//! Counts of failed sign-ins. They are stored, so that a restart does not reset them.

use model::records::Instant;
use serde::Deserialize;
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

#[derive(Deserialize)]
pub struct Failures {
    pub failures: u32,
    pub until: Instant,
}

fn counter(key: &str) -> (&'static str, Value) {
    ("counter", rows::link("throttle", key))
}

impl Store {
    pub async fn failures(&self, key: &str) -> StoreResult<Option<Failures>> {
        self.fetch("SELECT * FROM ONLY $counter", [counter(key)]).await
    }

    /// Increments the counter or, if it has expired, starts a new one that lasts until `until`.
    pub async fn count_failure(&self, key: &str, now: Instant, until: Instant) -> StoreResult<()> {
        let statement = "IF $counter.until > $now { UPDATE $counter SET failures += 1 } ELSE { UPSERT $counter SET failures = 1, until = $until }";
        self.run(statement, [counter(key), ("now", rows::instant(now)), ("until", rows::instant(until))])
            .await
            .map(drop)
    }

    /// The keys of the counters that have reached this limit, and have not expired.
    pub async fn exhausted_counters(&self, limit: u32, now: Instant) -> StoreResult<Vec<String>> {
        let statement = "SELECT VALUE id FROM throttle WHERE failures >= $limit AND until > $now";
        self.fetch(statement, [("limit", rows::plain(limit)), ("now", rows::instant(now))]).await
    }

    pub async fn forget_failures(&self, key: &str) -> StoreResult<()> {
        self.run("DELETE $counter", [counter(key)]).await.map(drop)
    }

    pub async fn delete_lapsed_failures(&self, now: Instant) -> StoreResult<()> {
        self.run("DELETE throttle WHERE until <= $now", [("now", rows::instant(now))]).await.map(drop)
    }
}
