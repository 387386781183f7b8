//! The keys that sign tokens.

use model::records::KeyRing;

use super::sealing::convert_secrets;
use super::{Store, StoreResult};

impl Store {
    /// Much quicker than reading the ring. It is 0 before the first keys are made.
    pub async fn key_ring_version(&self) -> StoreResult<u64> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            version: u64,
        }
        Ok(self.cached_row("key_ring", "current").await?.map_or(0, |ring: Versioned| ring.version))
    }

    pub async fn key_ring(&self) -> StoreResult<KeyRing> {
        let mut row: serde_json::Value = self.fetch("SELECT * FROM ONLY key_ring:current", []).await?;
        convert_secrets("key_ring", &mut row, |secret| self.keys.open(secret))?;
        Ok(serde_json::from_value::<Option<KeyRing>>(row)?.unwrap_or_default())
    }
}
