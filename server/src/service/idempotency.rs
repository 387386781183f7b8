//! Making a write safe to repeat: its answer is committed with it, and a repetition gets that answer.

use chrono::TimeDelta;
use domain::{Decision, Problem, Proposal};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::secrets::digest;
use super::store::Receipt;
use super::{Intent, Service, StoreError};

const KEY_LIMIT: usize = 128;
pub(super) const RECEIPT_LIFETIME: TimeDelta = TimeDelta::days(30);

#[derive(Clone)]
pub struct Idempotency {
    key: String,
    /// Tells a repetition from another request that uses the key by mistake.
    fingerprint: String,
}

impl Idempotency {
    pub fn new(key: &[u8], path: &str, body: &[u8]) -> Decision<Self> {
        let detail = format!("the Idempotency-Key must have 1 to {KEY_LIMIT} visible ASCII characters");
        Problem::MalformedRequest { detail }
            .unless((1..=KEY_LIMIT).contains(&key.len()) && key.iter().all(u8::is_ascii_graphic))?;
        let mut body: Value = serde_json::from_slice(body).unwrap_or_default();
        // A quick hash of a password would be as good as the password to whoever reads the database.
        body.as_object_mut().map(|fields| fields.remove("password"));
        Ok(Self {
            key: String::from_utf8_lossy(key).into_owned(),
            fingerprint: digest(&format!("{path} {body}")).expose().to_owned(),
        })
    }
}

impl Service {
    pub fn with_idempotency(self, idempotency: Option<Idempotency>) -> Self {
        Self { idempotency, ..self }
    }

    /// For one of several commits of a request.
    pub(super) fn for_part(&self, number: usize) -> Self {
        let part = |whole: Idempotency| Idempotency { key: format!("{} {number}", whole.key), ..whole };
        self.clone().with_idempotency(self.idempotency.clone().map(part))
    }

    /// Decides and commits, unless the same caller has done so under the same key. A refusal leaves no receipt.
    pub(super) async fn write<T: Serialize + DeserializeOwned>(
        &self,
        intent: Intent,
        decide: impl Fn(&mut Proposal) -> Decision<T>,
    ) -> Decision<T> {
        let Some(Idempotency { key, fingerprint }) = &self.idempotency else {
            return self.commit(intent, decide).await;
        };
        let id = digest(&serde_json::json!([self.principal, key]).to_string()).expose().to_owned();
        let earlier = || async {
            match self.node.store.receipt(&id).await? {
                Some(receipt) if receipt.fingerprint != *fingerprint => Err(Problem::IdempotencyKeyReused.into()),
                Some(receipt) if receipt.answer.is_empty() => Err(Problem::NotFound.into()),
                Some(receipt) => Ok(Some(serde_json::from_str(&receipt.answer).map_err(StoreError::from)?)),
                None => Ok(None),
            }
        };
        let receipt = |answer: &T| {
            let answer = serde_json::to_string(answer).unwrap_or_default();
            Some(Receipt { id: id.clone(), fingerprint: fingerprint.clone(), answer, created_at: self.now() })
        };
        self.commit_once(intent, decide, earlier, receipt).await
    }
}
