//! Passkeys, and the challenges that wait for an authenticator's answer.

use model::records::{Instant, Lmid, Secret};
use serde::Deserialize;
use serde_json::json;
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

#[derive(Deserialize)]
pub struct StoredPasskey {
    pub id: String,
    pub name: String,
    pub content: String,
    pub created_at: Instant,
    /// When it last signed in.
    pub seen_at: Option<Instant>,
}

impl Store {
    pub async fn passkeys_of(&self, person: Lmid) -> StoreResult<Vec<StoredPasskey>> {
        self.fetch(
            "SELECT * FROM passkey WHERE person = $person ORDER BY created_at",
            [("person", rows::plain(person))],
        )
        .await
    }

    /// Stores its new counter. Returns false if it has been removed or used since it was read.
    pub async fn use_passkey(&self, read: &StoredPasskey, content: &str, now: Instant) -> StoreResult<bool> {
        let statement =
            "RETURN array::len(UPDATE $passkey SET content = $new, seen_at = $now WHERE content = $old) > 0";
        let texts = [("old", rows::plain(&read.content)), ("new", rows::plain(content))];
        let others = [("passkey", rows::link("passkey", read.id.as_str())), ("now", rows::instant(now))];
        self.fetch(statement, texts.into_iter().chain(others)).await
    }

    pub async fn keep_challenge(
        &self,
        hash: &Secret,
        person: Option<Lmid>,
        content: &str,
        until: Instant,
    ) -> StoreResult<()> {
        let row = rows::row(
            "passkey_challenge",
            hash.expose(),
            json!({"person": person, "content": content, "valid_until": until}),
        );
        self.run("INSERT INTO passkey_challenge $row RETURN NONE", [("row", Value::Object(row))]).await.map(drop)
    }

    /// One statement reads and deletes it, so that an answer counts only once.
    pub async fn take_challenge(
        &self,
        hash: &Secret,
        person: Option<Lmid>,
        now: Instant,
    ) -> StoreResult<Option<String>> {
        let statement =
            "RETURN (DELETE $challenge WHERE person = $person AND valid_until > $now RETURN BEFORE)[0].content";
        let challenge = rows::link("passkey_challenge", hash.expose());
        self.fetch(statement, [("challenge", challenge), ("person", rows::plain(person)), ("now", rows::instant(now))])
            .await
    }
}
