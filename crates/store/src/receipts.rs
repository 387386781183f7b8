//! The answers of writes that carried an idempotency key.

use model::records::Instant;
use serde::{Deserialize, Serialize};
use surrealdb::types::Object;

use crate::{Store, StoreResult, rows};

#[derive(Serialize, Deserialize)]
pub struct Receipt {
    pub id: String,
    pub fingerprint: String,
    /// JSON, as it was sent. Empty once someone in it has been erased.
    pub answer: String,
    pub created_at: Instant,
}

impl Receipt {
    pub(crate) fn row(&self) -> Object {
        rows::row("receipt", self.id.as_str(), self)
    }
}

impl Store {
    pub async fn receipt(&self, id: &str) -> StoreResult<Option<Receipt>> {
        self.fetch("SELECT * FROM ONLY $receipt", [("receipt", rows::link("receipt", id))]).await
    }

    pub async fn delete_receipts_before(&self, instant: Instant) -> StoreResult<()> {
        self.run("DELETE receipt WHERE created_at < $instant", [("instant", rows::instant(instant))]).await.map(drop)
    }
}
