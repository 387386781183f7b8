//! The key that signs the proofs of the history. It never changes, so that an auditor can recognise it.

use model::records::Secret;

use crate::{Store, StoreResult, rows};

impl Store {
    pub async fn proof_key(&self) -> StoreResult<Option<Secret>> {
        let sealed: Option<String> = self.fetch("RETURN proof_key:current.content", []).await?;
        sealed.map(|sealed| self.keys.open_text(&sealed).map(Secret::from)).transpose()
    }

    /// Does nothing if there is a key already.
    pub async fn offer_proof_key(&self, key: &Secret) -> StoreResult<()> {
        let statement =
            "IF !record::exists(proof_key:current) { CREATE proof_key:current SET content = $content RETURN NONE }";
        self.run(statement, [("content", rows::plain(self.keys.seal_text(key.expose())?))]).await.map(drop)
    }
}
