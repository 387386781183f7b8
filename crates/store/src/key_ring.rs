//! The keys that sign tokens.

use model::records::KeyRing;

use super::{Store, StoreResult};

impl Store {
    pub async fn key_ring(&self) -> StoreResult<KeyRing> {
        Ok(self.fetch::<Option<KeyRing>>("SELECT * FROM ONLY key_ring:current", []).await?.unwrap_or_default())
    }
}
