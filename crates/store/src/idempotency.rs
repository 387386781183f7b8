//! The stored responses of writes that had an idempotency key.

use model::records::Instant;
use model::records::{Lmid, Secret};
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
    pub password: Option<SetPassword>,
}

/// The password that a write has set. Its slow hash tells a repetition from a request with another password.
#[derive(Serialize, Deserialize)]
pub struct SetPassword {
    pub person: Lmid,
    #[serde(serialize_with = "Secret::serialize_exposed")]
    pub hash: Secret,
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

    /// For work that is not a commit. A commit stores its own record in its transaction.
    pub async fn keep_idempotency_record(&self, record: &IdempotencyRecord) -> StoreResult<()> {
        self.run("INSERT IGNORE INTO receipt $row RETURN NONE", [("row", rows::list([record.row()]))]).await.map(drop)
    }

    pub async fn delete_idempotency_records_before(&self, instant: Instant) -> StoreResult<()> {
        self.run("DELETE receipt WHERE created_at < $instant", [("instant", rows::instant(instant))]).await.map(drop)
    }
}
