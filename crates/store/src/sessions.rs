//! Credentials, sessions, tokens and the set-up link. Writing them here does not change the directory's revision.

use std::collections::HashMap;

use model::records::{Instant, Lmid, Secret};
use serde::{Deserialize, Serialize};
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

#[derive(Clone, Serialize, Deserialize)]
pub struct Session {
    /// The hash of its secret.
    #[serde(serialize_with = "Secret::serialize_exposed")]
    pub id: Secret,
    pub person: Lmid,
    pub address: String,
    pub browser: String,
    pub created_at: Instant,
    pub seen_at: Instant,
    /// When the person authenticated. An external provider may report a time before the session began, or none.
    pub authenticated_at: Option<Instant>,
    /// How the person authenticated, as `amr` values (RFC 8176).
    pub methods: Vec<String>,
    /// True while the sign-in waits for its second factor. Such a session gives no access.
    pub awaits_code: bool,
    pub may_link_until: Option<Instant>,
    /// When the person last opened a confirmation link in this session.
    pub confirmed_at: Option<Instant>,
}

impl Session {
    pub fn is_authenticated_after(&self, instant: Instant) -> bool {
        self.authenticated_at.is_some_and(|own| own > instant)
    }
}

#[derive(Deserialize)]
pub struct Token {
    /// The hash of its secret.
    pub id: Secret,
    pub person: Lmid,
    pub name: String,
    pub created_at: Instant,
    pub valid_until: Option<Instant>,
}

impl Token {
    pub fn is_valid(&self, now: Instant) -> bool {
        self.valid_until.is_none_or(|end| now < end)
    }
}

fn session(hash: &Secret) -> (&'static str, Value) {
    ("sign_in", rows::link("sign_in_session", hash.expose()))
}

fn credential(person: Lmid) -> (&'static str, Value) {
    ("credential", rows::link("credential", i64::from(person.0)))
}

impl Store {
    pub async fn password_hash(&self, person: Lmid) -> StoreResult<Option<Secret>> {
        self.fetch("RETURN $credential.hash", [credential(person)]).await
    }

    /// Replaces a password's hash with a better one, unless the password has changed meanwhile.
    pub async fn replace_hash(&self, person: Lmid, old: &Secret, new: &Secret) -> StoreResult<()> {
        let values = [credential(person), ("old", rows::plain(old.expose())), ("new", rows::plain(new.expose()))];
        self.run("UPDATE $credential SET hash = $new WHERE hash = $old", values).await.map(drop)
    }

    /// Starts a session, unless the password (if one was used) has changed since it was verified. It writes to the
    /// credential row so that it conflicts with a concurrent password change.
    pub async fn start_session(&self, session: &Session, password_hash: Option<&Secret>) -> StoreResult<bool> {
        let statement = "IF !$password_hash OR (UPDATE $credential SET used_at = $row.created_at WHERE hash = $password_hash) { INSERT INTO sign_in_session $row; true } ELSE { false }";
        let row = Value::Object(rows::row("sign_in_session", session.id.expose(), session));
        self.fetch(
            statement,
            [
                credential(session.person),
                ("password_hash", rows::plain(password_hash.map(Secret::expose))),
                ("row", row),
            ],
        )
        .await
    }

    pub async fn allow_linking(&self, hash: &Secret, until: Option<Instant>) -> StoreResult<()> {
        self.run(
            "UPDATE $sign_in SET may_link_until = $until",
            [session(hash), ("until", until.map_or(Value::None, rows::instant))],
        )
        .await
        .map(drop)
    }

    pub async fn confirm_session(&self, hash: &Secret, now: Instant) -> StoreResult<()> {
        self.run("UPDATE $sign_in SET confirmed_at = $now", [session(hash), ("now", rows::instant(now))])
            .await
            .map(drop)
    }

    pub async fn rescued_person(&self, now: Instant) -> StoreResult<Option<Lmid>> {
        self.fetch("IF rescue:current.valid_until > $now { rescue:current.person }", [("now", rows::instant(now))])
            .await
    }

    pub async fn last_sign_in(&self, person: Lmid) -> StoreResult<Option<Instant>> {
        self.fetch("RETURN $last.at", [("last", rows::link("last_sign_in", i64::from(person.0)))]).await
    }

    pub async fn last_sign_ins(&self) -> StoreResult<HashMap<Lmid, Instant>> {
        #[derive(Deserialize)]
        struct LastSignIn {
            id: Lmid,
            at: Instant,
        }
        let (mut pages, mut all) = (self.pages("last_sign_in", "*"), HashMap::new());
        while let Some(page) = pages.next().await? {
            for row in page {
                let LastSignIn { id, at } = serde_json::from_value(rows::to_json(row))?;
                all.insert(id, at);
            }
        }
        Ok(all)
    }

    pub async fn sessions_of(&self, person: Lmid) -> StoreResult<Vec<Session>> {
        self.fetch(
            "SELECT * FROM sign_in_session WHERE person = $person ORDER BY seen_at DESC",
            [("person", rows::plain(person))],
        )
        .await
    }

    pub async fn tokens_of(&self, person: Lmid) -> StoreResult<Vec<Token>> {
        self.fetch(
            "SELECT * FROM bearer_token WHERE person = $person ORDER BY created_at DESC",
            [("person", rows::plain(person))],
        )
        .await
    }

    pub async fn session(&self, hash: &Secret) -> StoreResult<Option<Session>> {
        self.cached_row("sign_in_session", hash.expose()).await
    }

    pub async fn touch_session(&self, hash: &Secret, now: Instant) -> StoreResult<()> {
        self.run("UPDATE $sign_in SET seen_at = $now", [session(hash), ("now", rows::instant(now))]).await.map(drop)
    }

    /// Ends a session, and the sign-ons to applications that were made from it.
    pub async fn end_session(&self, hash: &Secret) -> StoreResult<()> {
        self.run(
            "BEGIN; DELETE $sign_in; DELETE sign_on WHERE session_hash = $hash; COMMIT;",
            [session(hash), ("hash", rows::plain(hash.expose()))],
        )
        .await
        .map(drop)
    }

    /// Keeps a session from which an application still has tokens, so that the person can see it and end it.
    pub async fn delete_sessions_unseen_since(&self, instant: Instant) -> StoreResult<()> {
        let statement = "FOR $idle IN (SELECT VALUE id FROM sign_in_session WHERE seen_at < $instant) {
            LET $hash = record::id($idle);
            IF !(SELECT id FROM sign_on WHERE session_hash = $hash LIMIT 1) { DELETE $idle }
        }";
        self.run(statement, [("instant", rows::instant(instant))]).await.map(drop)
    }

    pub async fn token(&self, hash: &Secret) -> StoreResult<Option<Token>> {
        self.cached_row("bearer_token", hash.expose()).await
    }

    pub async fn delete_expired(&self, now: Instant) -> StoreResult<()> {
        let statement = "DELETE bearer_token, mailed_link, enrolment, passed_password, passkey_challenge, reminder, rescue, sign_on, voucher WHERE valid_until != NONE AND valid_until <= $now";
        self.run(statement, [("now", rows::instant(now))]).await.map(drop)
    }

    pub async fn replace_setup_hash(&self, hash: &Secret) -> StoreResult<()> {
        self.run("UPSERT setup:current SET hash = $hash", [("hash", rows::plain(hash.expose()))]).await.map(drop)
    }

    pub async fn setup_hash(&self) -> StoreResult<Option<Secret>> {
        self.fetch("RETURN setup:current.hash", []).await
    }
}
