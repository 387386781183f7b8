//! The keys that sign tokens.

use model::records::KeyRing;

use super::sealing::convert_secrets;
use super::{Store, StoreResult};

impl Store {
    pub async fn key_ring(&self) -> StoreResult<KeyRing> {
        let mut row: serde_json::Value = self.fetch("SELECT * FROM ONLY key_ring:current", []).await?;
        convert_secrets("key_ring", &mut row, |secret| self.keys.open(secret))?;
        Ok(serde_json::from_value::<Option<KeyRing>>(row)?.unwrap_or_default())
    }
}
