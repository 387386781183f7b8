//! The answers of writes that carried an idempotency key.

use domain::model::Instant;
use serde::{Deserialize, Serialize};
use surrealdb::types::Object;

use super::{Store, StoreResult, rows};

#[derive(Serialize, Deserialize)]
pub struct Receipt {
    pub id: String,
    pub fingerprint: String,
    /// JSON, as it was sent.
    pub answer: String,
    pub created_at: Instant,
}

impl Receipt {
    pub(super) fn row(&self) -> Object {
        let mut row = rows::content(self);
        row.insert("id", rows::link("receipt", self.id.as_str()));
        row
    }
}

impl Store {
    pub(in crate::service) async fn receipt(&self, id: &str) -> StoreResult<Option<Receipt>> {
        self.fetch("SELECT * FROM ONLY $receipt", [("receipt", rows::link("receipt", id))]).await
    }

    pub(in crate::service) async fn delete_receipts_before(&self, instant: Instant) -> StoreResult<()> {
        self.run("DELETE receipt WHERE created_at < $instant", [("instant", rows::instant(instant))]).await.map(drop)
    }
}
