//! What a commit does to credentials, sessions, tokens and links, and how it erases a person.

use std::collections::BTreeMap;

use model::records::{Instant, Lmid};
use rules::transaction::{Effect, NewToken, SecondFactor};
use serde_json::json;
use surrealdb::types::Value;

use crate::rows;

/// A list of values by its name, and what is done with each `$item` of it.
type Step = (&'static str, &'static str);

const STORE: Step = ("stored", "UPSERT $item.id CONTENT $item RETURN NONE");
const AMEND: Step = ("amended", "UPDATE $item.id MERGE $item RETURN NONE");
const DROP: Step = ("dropped", "DELETE $item");
const END_SESSIONS: Step = (
    "signed_out",
    "DELETE sign_in_session WHERE person = $item.person AND id != $item.kept; DELETE sign_on WHERE person = $item.person",
);
/// A letter that still waits would get a fresh link as it goes out.
const END_LINKS: Step = (
    "unlinked",
    "DELETE mailed_link WHERE person = $item; DELETE outbox WHERE person = $item AND button.purpose != NONE",
);
const REVOKE_ALL: Step = ("revoked", "DELETE bearer_token WHERE person = $item");
const REVOKE_OWN: Step = ("shut_out", "DELETE bearer_token WHERE person = $item AND valid_until != NONE");
const END_SIGN_ONS: Step = ("reset", "DELETE sign_on WHERE client = $item");
const FORGET_SOURCE: Step = ("forgotten", "DELETE source_token, import_run WHERE source = $item");
/// The entries stay, each with its time, actor, event and role. A receipt stays too, or its write could be repeated.
const ERASE: Step = (
    "erased",
    "DELETE outbox WHERE person = $item.lmid OR about = $item.lmid;
    UPDATE history SET
        fields = [],
        label = IF role = NONE { '' } ELSE { label },
        address = IF actor = NONE { NONE } ELSE { address },
        refusal = IF refusal != NONE { { operation: refusal.operation, code: refusal.code, reason: '', german_reason: '' } }
        WHERE subject = $item.subject RETURN NONE;
    UPDATE history SET address = NONE WHERE actor = $item.actor RETURN NONE;
    UPDATE receipt SET answer = '' WHERE string::contains(answer, <string> $item.lmid) RETURN NONE",
);

#[derive(Default)]
pub(crate) struct Effects(BTreeMap<Step, Vec<Value>>);

impl Effects {
    pub fn of(effects: &[Effect], now: Instant) -> Self {
        let mut own = Self::default();
        effects.iter().for_each(|effect| own.add(effect, now));
        own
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

    fn put(&mut self, step: Step, table: &str, person: Lmid, content: serde_json::Value) {
        self.push(step, Value::Object(rows::row(table, i64::from(person.0), content)));
    }

    fn drop_of(&mut self, table: &str, person: Lmid) {
        self.push(DROP, rows::link(table, i64::from(person.0)));
    }

    fn add(&mut self, effect: &Effect, now: Instant) {
        match effect {
            Effect::StorePassword { person, hash } => self.put(STORE, "credential", *person, json!({"hash": hash})),
            Effect::StoreToken { person, token: NewToken { hash, name, valid_until } } => {
                let content = json!({"person": person, "name": name, "valid_until": valid_until, "created_at": now});
                self.push(STORE, Value::Object(rows::row("bearer_token", hash.expose(), content)));
            }
            Effect::RevokeTokens(person) => self.push(REVOKE_ALL, rows::plain(person)),
            Effect::RevokeToken { hash } => self.push(DROP, rows::link("bearer_token", hash.expose())),
            Effect::StoreSecondFactor { person, factor: SecondFactor { key, last_step, recovery_hashes } } => {
                let content = json!({"key": key, "last_step": last_step, "recovery_hashes": recovery_hashes});
                self.put(STORE, "second_factor", *person, content);
                self.drop_of("enrolment", *person);
            }
            Effect::StoreRecoveryCodes { person, hashes } => {
                self.put(AMEND, "second_factor", *person, json!({"recovery_hashes": hashes}))
            }
            Effect::StoreSourceToken { source, hash } => self.push(
                STORE,
                Value::Object(rows::row("source_token", hash.expose(), json!({"source": source, "created_at": now}))),
            ),
            Effect::RevokeSourceToken { hash } => self.push(DROP, rows::link("source_token", hash.expose())),
            Effect::StoreClientSecret { client, hash } => {
                self.push(STORE, Value::Object(rows::row("client_secret", i64::from(client.0), json!({"hash": hash}))))
            }
            Effect::ResetClient(client) => {
                self.push(DROP, rows::link("client_secret", i64::from(client.0)));
                self.push(END_SIGN_ONS, rows::plain(client));
            }
            Effect::Rescue { person, until } => self.push(
                STORE,
                Value::Object(rows::row("rescue", "current", json!({"person": person, "valid_until": until}))),
            ),
            Effect::ForgetSource(source) => self.push(FORGET_SOURCE, rows::plain(source)),
            Effect::ClearSecondFactor(person) => self.drop_of("second_factor", *person),
            Effect::EndLinks(person) => self.push(END_LINKS, rows::plain(person)),
            Effect::EndOtherSessions { person, kept } => {
                let kept = kept.as_ref().map_or(Value::None, |hash| rows::link("sign_in_session", hash.expose()));
                self.push(END_SESSIONS, Value::Object(rows::object([("person", rows::plain(person)), ("kept", kept)])));
                self.push(END_LINKS, rows::plain(person));
            }
            Effect::ShutOut(person) => {
                self.add(&Effect::EndOtherSessions { person: *person, kept: None }, now);
                self.push(REVOKE_OWN, rows::plain(person));
            }
            Effect::Erase(person) => {
                self.add(&Effect::EndOtherSessions { person: *person, kept: None }, now);
                self.push(REVOKE_ALL, rows::plain(person));
                ["credential", "second_factor", "enrolment"].into_iter().for_each(|table| self.drop_of(table, *person));
                let actor = model::Principal::Person(*person);
                self.push(
                    ERASE,
                    rows::plain(json!({"lmid": person, "subject": format!("person:{person}"), "actor": actor})),
                );
            }
            // These arrive as letters, which the service words.
            Effect::Send(_) => {}
        }
    }
}
