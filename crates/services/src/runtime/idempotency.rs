//! Idempotency keys. A write's response is committed with the write, and a repeated request gets the same response.

use chrono::TimeDelta;
use model::{Problem, Result};
use serde_json::Value;
use store::IdempotencyRecord;

use super::{EarlierAnswer, Service};
use crate::secrets::digest;

const KEY_LIMIT: usize = 128;
pub(crate) const IDEMPOTENCY_LIFETIME: TimeDelta = TimeDelta::days(30);

#[derive(Clone)]
pub struct Idempotency {
    key: String,
    /// A hash of the request, to detect a different request that reuses the key by mistake.
    fingerprint: String,
}

impl Idempotency {
    pub fn new(key: &[u8], path: &str, body: &[u8]) -> Result<Self> {
        let detail = format!("the Idempotency-Key must have 1 to {KEY_LIMIT} visible ASCII characters");
        Problem::MalformedRequest { detail }
            .unless((1..=KEY_LIMIT).contains(&key.len()) && key.iter().all(u8::is_ascii_graphic))?;
        let mut body: Value = serde_json::from_slice(body).unwrap_or_default();
        // Leave out the password, because anyone who reads the database could crack a fast hash of it.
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

    /// Derives a separate idempotency key for each commit of a request that makes several.
    pub(crate) fn for_part(&self, number: usize) -> Self {
        let part = |whole: Idempotency| Idempotency { key: format!("{} {number}", whole.key), ..whole };
        self.clone().with_idempotency(self.idempotency.clone().map(part))
    }

    fn idempotency_record_id(&self, key: &str) -> String {
        digest(&serde_json::json!([self.principal, key]).to_string()).expose().to_owned()
    }

    pub(crate) fn earlier_answer(&self) -> EarlierAnswer<'_> {
        Box::pin(async move {
            let Some(Idempotency { key, fingerprint }) = &self.idempotency else { return Ok(None) };
            match self.node.store.idempotency_record(&self.idempotency_record_id(key)).await? {
                Some(idempotency_record) if idempotency_record.fingerprint != *fingerprint => {
                    Err(Problem::IdempotencyKeyReused.into())
                }
                Some(idempotency_record) if idempotency_record.answer.is_empty() => Err(Problem::NotFound.into()),
                idempotency_record => Ok(idempotency_record.map(|idempotency_record| idempotency_record.answer)),
            }
        })
    }

    pub(crate) fn idempotency_record(
        &self,
        Idempotency { key, fingerprint }: &Idempotency,
        answer: String,
    ) -> IdempotencyRecord {
        IdempotencyRecord {
            id: self.idempotency_record_id(key),
            fingerprint: fingerprint.clone(),
            answer,
            created_at: self.now(),
        }
    }
}
