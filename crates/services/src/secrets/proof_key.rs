//! Signing the proofs of the history, with Ed25519.

use aws_lc_rs::signature::{ED25519, Ed25519KeyPair, KeyPair, UnparsedPublicKey};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use formats::history_chain::Proof;
use model::Result;
use store::Store;

use super::{key_failed, new_token};

pub struct ProofKey(Ed25519KeyPair);

impl ProofKey {
    pub async fn stored(store: &Store) -> Result<Option<Self>> {
        let Some(seed) = store.proof_key().await? else { return Ok(None) };
        let seed = URL_SAFE_NO_PAD.decode(seed.expose()).map_err(key_failed)?;
        Ok(Some(Self(Ed25519KeyPair::from_seed_unchecked(&seed).map_err(key_failed)?)))
    }

    pub async fn stored_or_new(store: &Store) -> Result<Self> {
        if let Some(key) = Self::stored(store).await? {
            return Ok(key);
        }
        store.offer_proof_key(&new_token("")).await?;
        Self::stored(store).await?.ok_or_else(|| key_failed("none is stored"))
    }

    pub fn public(&self) -> String {
        URL_SAFE_NO_PAD.encode(self.0.public_key())
    }

    pub fn sign(&self, proof: Proof) -> Proof {
        let signature = URL_SAFE_NO_PAD.encode(self.0.sign(proof.signed_text().as_bytes()));
        Proof { public_key: self.public(), signature, ..proof }
    }
}

/// Whether the proof is as the key that it names has signed it.
pub fn is_signed(proof: &Proof) -> bool {
    let [key, signature] =
        [&proof.public_key, &proof.signature].map(|text| URL_SAFE_NO_PAD.decode(text).unwrap_or_default());
    UnparsedPublicKey::new(&ED25519, key).verify(proof.signed_text().as_bytes(), &signature).is_ok()
}
