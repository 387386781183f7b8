//! The keys that sign tokens.

use jsonwebtoken::jwk::Jwk;
use model::records::{Instant, Secret};
use serde::{Deserialize, Serialize};
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct KeyRing {
    pub version: u64,
    /// The oldest first.
    pub signing_keys: Vec<SigningKey>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SigningKey {
    /// PKCS #8, as PEM. It goes once the key no longer signs.
    pub private: Option<Secret>,
    pub public: Jwk,
    /// Absent for the next key, which is published ahead.
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
}

impl Store {
    pub async fn key_ring(&self) -> StoreResult<KeyRing> {
        Ok(self.fetch::<Option<KeyRing>>("SELECT * FROM ONLY key_ring:current", []).await?.unwrap_or_default())
    }

    /// False unless it is the successor of the stored one.
    pub async fn replace_key_ring(&self, ring: &KeyRing) -> StoreResult<bool> {
        let statement = "IF (key_ring:current.version ?? 0) + 1 = $ring.version { UPSERT key_ring:current CONTENT $ring; true } ELSE { false }";
        self.fetch(statement, [("ring", Value::Object(rows::content(ring)))]).await
    }
}

impl SigningKey {
    pub fn signs(&self) -> bool {
        self.valid_from.is_some() && self.valid_until.is_none()
    }

    pub fn is_published(&self, now: Instant) -> bool {
        self.valid_until.is_none_or(|end| now < end)
    }
}
