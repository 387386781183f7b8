//! The stored responses of writes that had an idempotency key.

use model::records::Instant;
use serde::{Deserialize, Serialize};
use surrealdb::types::Object;

use crate::{Store, StoreResult, rows};

#[derive(Serialize, Deserialize)]
pub struct IdempotencyRecord {
    pub id: String,
    pub fingerprint: String,
    /// The response as JSON. It is emptied when a person in it is erased.
    pub answer: String,
    pub created_at: Instant,
}

impl IdempotencyRecord {
    pub(crate) fn row(&self) -> Object {
        rows::row("receipt", self.id.as_str(), self)
    }
}

impl Store {
    pub async fn idempotency_record(&self, id: &str) -> StoreResult<Option<IdempotencyRecord>> {
        self.fetch("SELECT * FROM ONLY $receipt", [("receipt", rows::link("receipt", id))]).await
    }

    pub async fn delete_idempotency_records_before(&self, instant: Instant) -> StoreResult<()> {
        self.run("DELETE receipt WHERE created_at < $instant", [("instant", rows::instant(instant))]).await.map(drop)
    }
}
