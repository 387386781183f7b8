//! Credentials, sessions, tokens and the set-up link. They live outside the revision.

use domain::model::{Instant, Lmid, Secret};
use serde::Deserialize;
use surrealdb::types::Value;

use super::{Store, StoreResult, rows};

#[derive(Deserialize)]
pub struct Session {
    pub person: Lmid,
    pub created_at: Instant,
    pub seen_at: Instant,
}

fn session(hash: &Secret) -> (&'static str, Value) {
    ("sign_in", rows::link("sign_in_session", hash.expose()))
}

fn credential(person: Lmid) -> (&'static str, Value) {
    ("credential", rows::link("credential", i64::from(person.0)))
}

impl Store {
    pub(in crate::service) async fn password_hash(&self, person: Lmid) -> StoreResult<Option<Secret>> {
        self.fetch("RETURN $credential.hash", [credential(person)]).await
    }

    /// Starts a session unless the password has changed since it was verified. Writing to the
    /// credential makes this conflict with a change that is under way.
    pub(in crate::service) async fn start_session(
        &self,
        hash: &Secret,
        person: Lmid,
        password_hash: &Secret,
        now: Instant,
    ) -> StoreResult<bool> {
        let statement = "IF (UPDATE $credential SET used_at = $now WHERE hash = $password_hash) {
            CREATE $sign_in SET person = $person, created_at = $now, seen_at = $now;
            true
        } ELSE { false }";
        let values = [
            session(hash),
            credential(person),
            ("person", rows::plain(person)),
            ("password_hash", rows::plain(password_hash)),
            ("now", rows::instant(now)),
        ];
        self.fetch(statement, values).await
    }

    pub(in crate::service) async fn session(&self, hash: &Secret) -> StoreResult<Option<Session>> {
        self.fetch("SELECT * FROM ONLY $sign_in", [session(hash)]).await
    }

    pub(in crate::service) async fn touch_session(&self, hash: &Secret, now: Instant) -> StoreResult<()> {
        self.run("UPDATE $sign_in SET seen_at = $now", [session(hash), ("now", rows::instant(now))]).await.map(drop)
    }

    pub(in crate::service) async fn end_session(&self, hash: &Secret) -> StoreResult<()> {
        self.run("DELETE $sign_in", [session(hash)]).await.map(drop)
    }

    pub(in crate::service) async fn delete_sessions_unseen_since(&self, instant: Instant) -> StoreResult<()> {
        self.run("DELETE sign_in_session WHERE seen_at < $instant", [("instant", rows::instant(instant))])
            .await
            .map(drop)
    }

    pub(in crate::service) async fn token_holder(&self, hash: &Secret) -> StoreResult<Option<Lmid>> {
        self.fetch("RETURN $bearer.person", [("bearer", rows::link("bearer_token", hash.expose()))]).await
    }

    pub(in crate::service) async fn replace_setup_hash(&self, hash: &Secret) -> StoreResult<()> {
        self.run("UPSERT setup:current SET hash = $hash", [("hash", rows::plain(hash))]).await.map(drop)
    }

    pub(in crate::service) async fn setup_hash(&self) -> StoreResult<Option<Secret>> {
        self.fetch("RETURN setup:current.hash", []).await
    }
}
