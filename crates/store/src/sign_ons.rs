//! Sign-ins to applications, their codes and refresh tokens, and the clients' secrets.

use std::collections::BTreeSet;

use model::records::{ClientId, Instant, Lmid, Secret};
use serde::{Deserialize, Serialize};
use serde_json::json;
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

#[derive(Serialize, Deserialize)]
pub struct SignOn {
    pub id: String,
    pub person: Lmid,
    pub client: ClientId,
    #[serde(serialize_with = "Secret::serialize_exposed")]
    pub session_hash: Secret,
    pub scopes: Vec<String>,
    pub authenticated_at: Option<Instant>,
    pub methods: Vec<String>,
    pub redirect_uri: String,
    pub challenge: Option<String>,
    pub nonce: Option<String>,
    pub created_at: Instant,
    pub valid_until: Instant,
    /// Present if the client is to be told when this ends.
    pub logout: Option<LogoutClaims>,
}

/// How a logout token names the sign-on. It is kept here, since the person may be erased by then.
#[derive(Clone, Serialize, Deserialize)]
pub struct LogoutClaims {
    pub subject: String,
    /// Each `sid` that the client may have got. Signing in again gives a new one.
    pub session_ids: Vec<String>,
}

/// The payload of a logout job.
#[derive(Clone, Serialize, Deserialize)]
pub struct EndedSignOn {
    pub client: ClientId,
    pub person: Lmid,
    pub logout: LogoutClaims,
    pub failures: u32,
}

/// The client's record says whether the previous one still counts.
#[derive(Deserialize)]
pub struct ClientSecrets {
    pub hash: Secret,
    pub previous_hash: Option<Secret>,
}

/// An authorization code or a refresh token. Either can be exchanged for tokens once.
#[derive(Deserialize)]
pub struct OauthGrant {
    pub sign_on: String,
    pub is_code: bool,
    pub is_used: bool,
    /// When it was first used.
    pub used_at: Option<Instant>,
}

fn sign_on(id: &str) -> (&'static str, Value) {
    ("sign_on", rows::link("sign_on", id))
}

fn oauth_grant(hash: &Secret) -> (&'static str, Value) {
    ("voucher", rows::link("voucher", hash.expose()))
}

fn new_oauth_grant(hash: &Secret, of: &SignOn, is_code: bool) -> (&'static str, Value) {
    let content = json!({"sign_on": of.id, "is_code": is_code, "is_used": false, "valid_until": of.valid_until});
    ("new", Value::Object(rows::row("voucher", hash.expose(), content)))
}

impl Store {
    pub async fn client_secrets(&self, client: ClientId) -> StoreResult<Option<ClientSecrets>> {
        self.cached_row("client_secret", i64::from(client.0)).await
    }

    /// Returns false if the session has ended.
    /// It writes to the session so that it conflicts with a concurrent sign-out.
    pub async fn start_sign_on(&self, new: &SignOn, code_hash: &Secret) -> StoreResult<bool> {
        let statement = "IF (UPDATE $sign_in SET seen_at = $row.created_at) { INSERT INTO sign_on $row; INSERT INTO voucher $new; true } ELSE { false }";
        let (session, row) = (
            rows::link("sign_in_session", new.session_hash.expose()),
            Value::Object(rows::row("sign_on", new.id.as_str(), new)),
        );
        self.fetch(statement, [("sign_in", session), ("row", row), new_oauth_grant(code_hash, new, true)]).await
    }

    pub async fn sign_on(&self, id: &str) -> StoreResult<Option<SignOn>> {
        self.cached_row("sign_on", id).await
    }

    /// The sign-ons whose clients are to be told of their end: those of these people, or else everyone's.
    pub async fn sign_ons_with_logout(&self, people: Option<&BTreeSet<Lmid>>) -> StoreResult<Vec<SignOn>> {
        let whose = if people.is_some() { "person IN $people AND" } else { "" };
        let statement = format!("SELECT * FROM sign_on WHERE {whose} logout != NONE");
        self.fetch(&statement, [("people", rows::plain(people))]).await
    }

    /// Whether the session has sign-ons that are still valid. They stay valid after its idle timeout.
    pub async fn has_sign_ons(&self, session_hash: &Secret, now: Instant) -> StoreResult<bool> {
        let statement =
            "RETURN array::len(SELECT id FROM sign_on WHERE session_hash = $hash AND valid_until > $now LIMIT 1) > 0";
        self.fetch(statement, [("hash", rows::plain(session_hash.expose())), ("now", rows::instant(now))]).await
    }

    pub async fn end_sign_on(&self, id: &str) -> StoreResult<()> {
        self.run("DELETE $sign_on", [sign_on(id)]).await.map(drop)
    }

    /// Moves a person's sign-ons from their old session to the new one when they sign in again.
    pub async fn hand_over_sign_ons(
        &self,
        person: Lmid,
        old: &Secret,
        new: &Secret,
        session_id: &str,
    ) -> StoreResult<()> {
        let values = [
            ("person", rows::plain(person)),
            ("old", rows::plain(old.expose())),
            ("new", rows::plain(new.expose())),
            ("session_id", rows::plain(session_id)),
        ];
        self.run(
            "UPDATE sign_on SET session_hash = $new, logout = IF logout != NONE {
                { subject: logout.subject, session_ids: array::append(logout.session_ids, $session_id) }
            } WHERE session_hash = $old AND person = $person RETURN NONE",
            values,
        )
        .await
        .map(drop)
    }

    pub async fn oauth_grant(&self, hash: &Secret) -> StoreResult<Option<OauthGrant>> {
        self.fetch("SELECT * FROM ONLY $voucher", [oauth_grant(hash)]).await
    }

    /// Marks a grant as used, and stores the next refresh token. Returns false if another request used the grant first,
    /// unless `allows_reuse`.
    pub async fn exchange_oauth_grant(
        &self,
        used: &Secret,
        new: &Secret,
        of: &SignOn,
        now: Instant,
        allows_reuse: bool,
    ) -> StoreResult<bool> {
        let statement =
            "IF (UPDATE $voucher SET is_used = true, used_at = used_at ?? $now WHERE $allows_reuse OR !is_used) {
            INSERT INTO voucher $new; true
        } ELSE { false }";
        let values = [
            oauth_grant(used),
            new_oauth_grant(new, of, false),
            ("now", rows::instant(now)),
            ("allows_reuse", rows::plain(allows_reuse)),
        ];
        self.fetch(statement, values).await
    }
}
