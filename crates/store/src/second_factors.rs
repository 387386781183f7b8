//! Keys for one-time codes, and recovery codes. A single statement checks and uses up a code, so it works only once.

use model::records::{Instant, Lmid, Secret};
use serde::Deserialize;
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

#[derive(Deserialize)]
pub struct StoredFactor {
    pub key: Secret,
    pub recovery_hashes: Vec<Secret>,
}

fn of(table: &'static str, person: Lmid) -> (&'static str, Value) {
    (table, rows::link(table, i64::from(person.0)))
}

impl Store {
    pub async fn second_factor(&self, person: Lmid) -> StoreResult<Option<StoredFactor>> {
        let stored: Option<StoredFactor> =
            self.fetch("SELECT * FROM ONLY $second_factor", [of("second_factor", person)]).await?;
        stored
            .map(|stored| Ok(StoredFactor { key: self.keys.open_text(stored.key.expose())?.into(), ..stored }))
            .transpose()
    }

    /// Marks a time step as used. Returns false if the code of this or a later step was used before.
    pub async fn use_step(&self, person: Lmid, step: u64) -> StoreResult<bool> {
        let statement = "RETURN array::len(UPDATE $second_factor SET last_step = $step WHERE last_step < $step) > 0";
        self.fetch(statement, [of("second_factor", person), ("step", rows::plain(step))]).await
    }

    pub async fn use_recovery_code(&self, person: Lmid, hash: &Secret) -> StoreResult<bool> {
        let statement =
            "RETURN array::len(UPDATE $second_factor SET recovery_hashes -= $hash WHERE $hash IN recovery_hashes) > 0";
        self.fetch(statement, [of("second_factor", person), ("hash", rows::plain(hash.expose()))]).await
    }

    pub async fn begin_enrolment(&self, person: Lmid, key: &Secret, until: Instant) -> StoreResult<()> {
        let key = self.keys.seal_text(key.expose())?;
        let values = [of("enrolment", person), ("key", rows::plain(key)), ("until", rows::instant(until))];
        self.run("UPSERT $enrolment SET key = $key, valid_until = $until", values).await.map(drop)
    }

    pub async fn enrolment_key(&self, person: Lmid, now: Instant) -> StoreResult<Option<Secret>> {
        let values = [of("enrolment", person), ("now", rows::instant(now))];
        let key: Option<String> = self.fetch("IF $enrolment.valid_until > $now { $enrolment.key }", values).await?;
        key.map(|key| Ok(self.keys.open_text(&key)?.into())).transpose()
    }
}
