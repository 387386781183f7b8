//! Idempotency keys. A write's response is committed with the write, and a repeated request gets the same response.

use chrono::TimeDelta;
use model::records::Secret;
use model::{Problem, Result};
use serde::Serialize;
use serde_json::Value;
use store::{IdempotencyRecord, StoreError};

use super::{EarlierAnswer, Service};
use crate::secrets::sealing::{seal, unseal};
use crate::secrets::{digest, digest_of_bytes, new_uuid};

const KEY_LIMIT: usize = 128;
pub(crate) const IDEMPOTENCY_LIFETIME: TimeDelta = TimeDelta::days(30);
/// Begins a stored response that is encrypted. No JSON begins like this.
const SEALED: &str = "sealed ";

#[derive(Clone)]
pub struct Idempotency {
    key: String,
    /// A hash of the request, to detect a different request that reuses the key by mistake.
    fingerprint: String,
    /// The password that the request sets.
    password: Option<Secret>,
    /// The caller's session or token, which the database holds only as a hash.
    credential: Secret,
    seals_answer: bool,
}

impl Idempotency {
    /// For a request whose body is JSON.
    pub fn new(key: &[u8], path: &str, body: &[u8], credential: Secret) -> Result<Self> {
        let detail = format!("the Idempotency-Key must have 1 to {KEY_LIMIT} visible ASCII characters");
        Problem::MalformedRequest { detail }
            .unless((1..=KEY_LIMIT).contains(&key.len()) && key.iter().all(u8::is_ascii_graphic))?;
        let mut body: Value = serde_json::from_slice(body).unwrap_or_default();
        // Leave out secrets, because anyone who reads the database could crack a fast hash of them.
        let [password, ..] =
            ["password", "current_password", "code", "secret"].map(|name| body.as_object_mut()?.remove(name));
        Ok(Self {
            key: String::from_utf8_lossy(key).into_owned(),
            fingerprint: digest(&format!("{path} {body}")).expose().to_owned(),
            password: password.and_then(|password| Some(password.as_str()?.to_owned().into())),
            credential,
            seals_answer: false,
        })
    }

    pub fn of_upload(key: &[u8], path: &str, body: &[u8]) -> Result<Self> {
        Self::new(key, &format!("{path} {}", digest_of_bytes(body)), &[], Secret::default())
    }

    fn sealing_secret(&self) -> Secret {
        format!("{} {}", self.credential.expose(), self.key).into()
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

    /// The id for a run of several commits. A repeated request gets the same, since it continues the same run.
    pub(crate) fn new_run_id(&self) -> String {
        self.idempotency
            .as_ref()
            .map_or_else(new_uuid, |whole| self.idempotency_record_id(&format!("{} run", whole.key)))
    }

    /// For a write whose response holds a secret. The response is stored so that only the same session or token can read it.
    pub(crate) fn sealing_answer(&self) -> Self {
        self.clone().with_idempotency(self.idempotency.clone().map(|plain| Idempotency { seals_answer: true, ..plain }))
    }

    fn idempotency_record_id(&self, key: &str) -> String {
        digest(&serde_json::json!([self.principal, key]).to_string()).expose().to_owned()
    }

    /// The response as JSON, if this very request has succeeded before. Ask before running the request, whose checks
    /// would now fail: the current password, for example, may be the one that it replaced.
    pub async fn repeated_answer(&self) -> Result<Option<String>> {
        match self.earlier_answer().await {
            // Only a write refuses a used key, since a caller may send the same header with its reads.
            Err(refusal) if refusal.problem == Problem::IdempotencyKeyReused => Ok(None),
            outcome => outcome,
        }
    }

    pub(crate) fn earlier_answer(&self) -> EarlierAnswer<'_> {
        Box::pin(async move {
            let Some(idempotency) = &self.idempotency else { return Ok(None) };
            let Some(record) =
                self.node.store.idempotency_record(&self.idempotency_record_id(&idempotency.key)).await?
            else {
                return Ok(None);
            };
            // The record may be that of the commit which found the disk full. It shows, but is not stored.
            if self.node.store.is_disk_full() {
                return Err(StoreError::from(store::ConnectionError::DiskFull).into());
            }
            Problem::IdempotencyKeyReused.when(record.fingerprint != idempotency.fingerprint)?;
            Problem::NotFound.when(record.answer.is_empty())?;
            if let Some(set) = record.password {
                let (sent, permit) =
                    (idempotency.password.clone().unwrap_or_default(), self.node.hasher.permit().await?);
                Problem::IdempotencyKeyReused.unless(permit.verify(&sent, Some(set.hash)).await?)?;
            }
            let Some(sealed) = record.answer.strip_prefix(SEALED) else { return Ok(Some(record.answer)) };
            Ok(Some(unseal(sealed, &idempotency.sealing_secret()).ok_or(Problem::SecretAlreadyIssued)?))
        })
    }

    /// `None` for a request without a key.
    pub(crate) fn idempotency_record(&self, answer: &impl Serialize) -> Result<Option<IdempotencyRecord>> {
        let Some(idempotency) = &self.idempotency else { return Ok(None) };
        let mut answer = serde_json::to_string(answer).map_err(StoreError::from)?;
        if idempotency.seals_answer {
            answer = SEALED.to_owned() + &seal(&answer, &idempotency.sealing_secret()).ok_or(Problem::ServerFailed)?;
        }
        Ok(Some(IdempotencyRecord {
            id: self.idempotency_record_id(&idempotency.key),
            fingerprint: idempotency.fingerprint.clone(),
            answer,
            created_at: self.now(),
            password: None,
        }))
    }

    /// Does work that is no commit, unless the key was used before, and then stores its response.
    pub(crate) async fn run_idempotent<T: Serialize + serde::de::DeserializeOwned>(
        &self,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let Some(idempotency) = &self.idempotency else { return work.await };
        // A retry can arrive while the first request is still at work.
        let _turn = self.node.turns.take(self.idempotency_record_id(&idempotency.key)).await;
        if let Some(earlier) = self.earlier_answer().await? {
            return Ok(serde_json::from_str(&earlier).map_err(StoreError::from)?);
        }
        let answer = work.await?;
        if let Some(record) = self.idempotency_record(&answer)? {
            self.node.store.keep_idempotency_record(&record).await?;
        }
        Ok(answer)
    }
}
