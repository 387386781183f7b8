//! What a commit does to credentials, sessions, tokens and links, and how it erases a person.

use std::collections::BTreeMap;

use model::records::{Instant, Key, Kind, Lmid, Secret};
use rules::transaction::{ClientChange, Effect, NewPasskey, NewToken, SecondFactor, SignInChange, SourceChange};
use serde_json::json;
use surrealdb::types::{RecordIdKey, Value};

use crate::sealing::convert_secrets;
use crate::{SecretKeys, StoreResult, rows};

/// The name of a list of values, and the statement to run for each `$item` in that list.
type Step = (&'static str, &'static str);

/// No `UPSERT`, for the reason given at [`rows::STORE`].
const STORE: Step = ("stored", "IF !(UPDATE $item.id CONTENT $item RETURN VALUE id) { INSERT $item RETURN NONE }");
const AMEND: Step = ("amended", "UPDATE $item.id MERGE $item RETURN NONE");
const DROP: Step = ("dropped", "DELETE $item");
const END_SESSIONS: Step = (
    "signed_out",
    "DELETE sign_in_session WHERE person = $item.person AND id != $item.kept; DELETE sign_on WHERE person = $item.person",
);
/// Also deletes queued link mail, which would otherwise get a fresh link when it is sent.
const END_LINKS: Step =
    ("unlinked", "DELETE mailed_link WHERE person = $item; DELETE job WHERE person = $item AND kind = 'link_mail'");
const END_CONFIRMATIONS: Step = ("confirmed", "DELETE mailed_link WHERE person = $item AND purpose = 'confirmation'");
const REVOKE_ALL: Step =
    ("revoked", "DELETE bearer_token WHERE person = $item; DELETE application_password WHERE person = $item");
const REVOKE_OWN: Step = (
    "shut_out",
    "DELETE bearer_token WHERE person = $item AND valid_until != NONE; DELETE application_password WHERE person = $item",
);
const REPLACE_SECRET: Step = ("secrets", "UPSERT $item.id SET previous_hash = hash, hash = $item.hash RETURN NONE");
const END_SIGN_ONS: Step = ("reset", "DELETE sign_on WHERE client = $item");
/// If two rotations start from the same key ring, the second fails as outdated and is retried.
const REPLACE_KEYS: Step = (
    "key_rings",
    "IF (key_ring:current.version ?? 0) + 1 != $item.version { THROW $outdated }; UPSERT key_ring:current CONTENT $item RETURN NONE",
);
const DROP_BELONGINGS: Step = (
    "gone",
    "DELETE saved_report WHERE person = $item; DELETE passkey WHERE person = $item; DELETE passkey_challenge WHERE person = $item",
);
const FORGET_SOURCE: Step = ("forgotten", "DELETE source_token, import_run WHERE source = $item");
/// A new webhook gets the events from now on.
const START_WEBHOOK: Step = (
    "webhooks",
    "IF !record::exists($item) { CREATE $item SET content = { cursor: feed:head.cursor ?? 0, since: <string> $now } RETURN NONE }",
);
/// History entries stay, with their time, actor, event and role. [`Store::finish_erasure`](crate::Store::finish_erasure) does the rest.
pub(crate) const ERASE: Step = (
    "erased",
    "DELETE job WHERE person = $item.lmid OR about = $item.lmid;
    LET $lmid = $item.lmid;
    DELETE (SELECT VALUE id FROM finding WHERE person = $lmid);
    DELETE passed_password WHERE person = $lmid;
    UPDATE format:current SET last_removal = revision:current.revision RETURN NONE;
    LET $subject = $item.subject;
    UPDATE (SELECT VALUE id FROM history WHERE subject = $subject) SET
        fields = [],
        reason = NONE,
        salt = NONE,
        label = IF role = NONE { '' } ELSE { label },
        address = IF actor = NONE { NONE } ELSE { address },
        address_salt = IF actor = NONE { NONE } ELSE { address_salt },
        refusal = IF refusal != NONE { { operation: refusal.operation, code: refusal.code, reason: '', german_reason: '' } }
    RETURN NONE",
);

#[derive(Default)]
pub(crate) struct Effects(BTreeMap<Step, Vec<Value>>);

impl Effects {
    pub fn of(effects: &[Effect], keys: &SecretKeys, now: Instant) -> StoreResult<Self> {
        let mut own = Self::default();
        effects.iter().try_for_each(|effect| own.add(effect, keys, now)).map(|()| own)
    }

    pub fn statements(&self) -> String {
        self.0.keys().map(|(name, statement)| format!("FOR $item IN ${name} {{ {statement} }};")).collect()
    }

    pub fn into_values(self) -> impl Iterator<Item = (&'static str, Value)> {
        self.0.into_iter().map(|((name, _), items)| (name, rows::list(items)))
    }

    fn push(&mut self, step: Step, item: Value) {
        self.0.entry(step).or_default().push(item);
    }

    fn store(&mut self, table: &str, key: impl Into<RecordIdKey>, content: serde_json::Value) {
        self.push(STORE, Value::Object(rows::row(table, key, content)));
    }

    fn drop_of(&mut self, table: &str, person: Lmid) {
        self.push(DROP, rows::link(table, i64::from(person.0)));
    }

    fn add(&mut self, effect: &Effect, keys: &SecretKeys, now: Instant) -> StoreResult<()> {
        match effect {
            Effect::SignIn(person, change) => self.change_sign_in(*person, change, keys, now)?,
            Effect::EndAllSessions(person) => {
                self.end_sessions(*person, None);
                self.push(REVOKE_OWN, rows::plain(person));
            }
            Effect::EndAccount(person) => self.end_account(*person),
            Effect::Erase(person) => {
                self.end_account(*person);
                self.push(ERASE, rows::plain(json!({"lmid": person, "subject": format!("person:{person}")})));
            }
            Effect::Source(source, SourceChange::StoreToken { hash, name }) => {
                self.store("source_token", hash.expose(), json!({"source": source, "name": name, "created_at": now}));
            }
            Effect::Source(_, SourceChange::RevokeToken(hash)) => {
                self.push(DROP, rows::link("source_token", hash.expose()))
            }
            Effect::Source(source, SourceChange::Forget) => {
                self.push(FORGET_SOURCE, rows::plain(source));
                for table in ["connection_secret", "fetch_state"] {
                    self.push(DROP, rows::link(table, i64::from(source.0)));
                }
            }
            Effect::Client(client, ClientChange::StoreSecret(hash)) => {
                let row = rows::row("client_secret", i64::from(client.0), json!({"hash": hash.expose()}));
                self.push(REPLACE_SECRET, Value::Object(row));
            }
            Effect::Client(client, ClientChange::Reset) => {
                self.push(DROP, rows::link("client_secret", i64::from(client.0)));
                self.push(END_SIGN_ONS, rows::plain(client));
            }
            Effect::Logo(tenant, Some(content)) => self.store("logo", i64::from(tenant.0), json!({"content": content})),
            Effect::Logo(tenant, None) => self.push(DROP, rows::link("logo", i64::from(tenant.0))),
            Effect::ConnectionSecret(key, Some(secret)) => {
                let content = keys.seal(&json!({"secret": secret.expose()}))?;
                self.store("connection_secret", number(key), json!({"content": content}));
                if key.kind == Kind::Webhook {
                    self.push(START_WEBHOOK, rows::link("webhook_state", number(key)));
                }
            }
            // A job removes the rest, which can be large.
            Effect::ConnectionSecret(key, None) | Effect::ForgetConnection(key) => {
                self.push(DROP, rows::link("connection_secret", number(key)));
            }
            Effect::ReplaceKeys { ring, .. } => {
                let mut ring = json!(ring);
                convert_secrets("key_ring", &mut ring, |secret| keys.seal(secret))?;
                self.push(REPLACE_KEYS, Value::Object(rows::content(ring)));
            }
            Effect::StoreSheet { sheet, former_reviewers } => {
                let (stored, dropped) = crate::reviews::rows_of(sheet, former_reviewers)?;
                stored.into_iter().for_each(|row| self.push(STORE, Value::Object(row)));
                dropped.into_iter().for_each(|link| self.push(DROP, link));
            }
            // The service writes the text of each mail, and passes it to the commit as a job.
            Effect::Send(_) => {}
        }
        Ok(())
    }

    fn change_sign_in(
        &mut self,
        person: Lmid,
        change: &SignInChange,
        keys: &SecretKeys,
        now: Instant,
    ) -> StoreResult<()> {
        let id = i64::from(person.0);
        let exposed = |hashes: &[Secret]| hashes.iter().map(Secret::expose).collect::<serde_json::Value>();
        match change {
            SignInChange::StorePassword(hash) => self.store("credential", id, json!({"hash": hash.expose()})),
            SignInChange::StoreToken(NewToken { hash, name, valid_until }) => {
                let content = json!({"person": person, "name": name, "valid_until": valid_until, "created_at": now});
                self.store("bearer_token", hash.expose(), content);
            }
            SignInChange::RevokeToken(hash) => self.push(DROP, rows::link("bearer_token", hash.expose())),
            SignInChange::RevokeAllTokens => self.push(REVOKE_ALL, rows::plain(person)),
            SignInChange::StoreApplicationPassword { hash, name } => {
                self.store(
                    "application_password",
                    hash.expose(),
                    json!({"person": person, "name": name, "created_at": now}),
                );
            }
            SignInChange::RevokeApplicationPassword(hash) => {
                self.push(DROP, rows::link("application_password", hash.expose()))
            }
            SignInChange::AllowPasswordUntil { until } => {
                self.store("rescue", "current", json!({"person": person, "valid_until": until}))
            }
            SignInChange::StoreSecondFactor(SecondFactor { key, last_step, recovery_hashes }) => {
                let key = keys.seal_text(key.expose())?;
                let content = json!({"key": key, "last_step": last_step, "recovery_hashes": exposed(recovery_hashes)});
                self.store("second_factor", id, content);
                self.drop_of("enrolment", person);
            }
            SignInChange::StoreRecoveryCodes(hashes) => {
                let content = json!({"recovery_hashes": exposed(hashes)});
                self.push(AMEND, Value::Object(rows::row("second_factor", id, content)));
            }
            SignInChange::StorePasskey(NewPasskey { id, name, content }) => {
                self.store(
                    "passkey",
                    id.as_str(),
                    json!({"person": person, "name": name, "content": content, "created_at": now}),
                );
            }
            SignInChange::RemovePasskey(id) => self.push(DROP, rows::link("passkey", id.as_str())),
            SignInChange::ClearSecondFactor => self.drop_of("second_factor", person),
            SignInChange::EndOtherSessions { kept } => self.end_sessions(person, kept.as_ref()),
            SignInChange::EndLinks => self.push(END_LINKS, rows::plain(person)),
            SignInChange::EndConfirmationLinks => self.push(END_CONFIRMATIONS, rows::plain(person)),
        }
        Ok(())
    }

    fn end_account(&mut self, person: Lmid) {
        self.end_sessions(person, None);
        self.push(REVOKE_ALL, rows::plain(person));
        self.push(DROP_BELONGINGS, rows::plain(person));
        ["credential", "second_factor", "enrolment", "last_sign_in"]
            .into_iter()
            .for_each(|table| self.drop_of(table, person));
    }

    fn end_sessions(&mut self, person: Lmid, kept: Option<&Secret>) {
        let kept = kept.map_or(Value::None, |hash| rows::link("sign_in_session", hash.expose()));
        self.push(END_SESSIONS, Value::Object(rows::object([("person", rows::plain(person)), ("kept", kept)])));
        self.push(END_LINKS, rows::plain(person));
    }
}

fn number(key: &Key) -> i64 {
    key.id.parse().unwrap_or_default()
}
