//! A restored copy for trying things out, which holds nothing that opens the original or reaches its targets.

use serde::Deserialize;
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

/// The tables that a test copy leaves empty. A receipt can hold a response with a secret.
pub(crate) const SECRET_TABLES: [&str; 15] = [
    "credential",
    "second_factor",
    "passkey",
    "enrolment",
    "bearer_token",
    "application_password",
    "source_token",
    "client_secret",
    "connection_secret",
    "key_ring",
    "proof_key",
    "mailed_link",
    "setup",
    "rescue",
    "receipt",
];

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TestCopy {
    /// Its targets and webhooks are yet to be paused.
    Restored,
    Ready,
}

impl Store {
    /// The history does not record these flags, so they can change without an entry.
    pub(crate) async fn mark_as_test_copy(&self) -> StoreResult<()> {
        let mut people = self.pages("person", "id");
        while let Some(page) = people.next().await? {
            let id = |row: Value| if let Value::Object(mut row) = row { row.remove("id") } else { None };
            let statement = "UPDATE $page SET has_password = false, has_second_factor = false, passkeys = []
                WHERE has_password OR has_second_factor OR passkeys RETURN NONE";
            self.run(statement, [("page", rows::list(page.into_iter().filter_map(id).collect::<Vec<Value>>()))])
                .await?;
        }
        let statements = "UPDATE client, target, source SET has_secret = false RETURN NONE; UPDATE format:current SET test_copy = 'restored'";
        self.run(statements, []).await.map(drop)
    }

    pub async fn test_copy(&self) -> StoreResult<Option<TestCopy>> {
        Ok(self.format().await?.test_copy)
    }

    pub async fn note_test_copy_ready(&self) -> StoreResult<()> {
        self.run("UPDATE format:current SET test_copy = 'ready'", []).await.map(drop)
    }
}
