//! The keys under which secrets are stored. The database holds neither of them.

use std::num::NonZeroU32;

use aws_lc_rs::aead::{AES_256_GCM, Aad, NONCE_LEN, Nonce, RandomizedNonceKey};
use aws_lc_rs::pbkdf2;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use model::records::Secret;
use serde_json::{Value as Json, json};
use sha2::{Digest, Sha256};

use crate::{StoreError, StoreResult};

/// A sealed text is `sealed:KEY_ID:CIPHERTEXT`, and a sealed object is `{"sealed": TEXT}`.
const PREFIX: &str = "sealed:";
/// The setting may be a phrase that someone made up, so each guess has to cost time.
const ROUNDS: NonZeroU32 = NonZeroU32::MIN.saturating_add(49_999);

struct SecretKey {
    id: String,
    bytes: [u8; 32],
}

/// The first key seals, and any of them opens. Without a key, secrets are stored as they are.
#[derive(Default)]
pub struct SecretKeys(Vec<SecretKey>);

impl SecretKey {
    fn derive(secret: &Secret) -> Self {
        let mut bytes = [0; 32];
        pbkdf2::derive(pbkdf2::PBKDF2_HMAC_SHA256, ROUNDS, b"rolebook sealing", secret.expose().as_bytes(), &mut bytes);
        Self { id: URL_SAFE_NO_PAD.encode(Sha256::digest(bytes)).chars().take(12).collect(), bytes }
    }

    fn seal(&self, text: &str) -> Option<String> {
        let mut bytes = text.as_bytes().to_vec();
        let nonce = self.cipher()?.seal_in_place_append_tag(Aad::empty(), &mut bytes).ok()?;
        Some(format!("{PREFIX}{}:{}", self.id, URL_SAFE_NO_PAD.encode([nonce.as_ref().as_slice(), &bytes].concat())))
    }

    fn open(&self, ciphertext: &str) -> Option<String> {
        let mut bytes = URL_SAFE_NO_PAD.decode(ciphertext).ok()?;
        let (nonce, rest) = bytes.split_at_mut_checked(NONCE_LEN)?;
        let text = self.cipher()?.open_in_place(Nonce::try_assume_unique_for_key(nonce).ok()?, Aad::empty(), rest);
        String::from_utf8(text.ok()?.to_vec()).ok()
    }

    fn cipher(&self) -> Option<RandomizedNonceKey> {
        RandomizedNonceKey::new(&AES_256_GCM, &self.bytes).ok()
    }
}

impl SecretKeys {
    pub fn new(secrets: &[Secret]) -> Self {
        Self(secrets.iter().map(SecretKey::derive).collect())
    }

    pub(super) fn ids(&self) -> Vec<&str> {
        self.0.iter().map(|key| key.id.as_str()).collect()
    }

    pub(crate) fn seal_text(&self, text: &str) -> StoreResult<String> {
        self.0.first().map_or_else(|| Some(text.to_owned()), |key| key.seal(text)).ok_or(StoreError::BrokenSeal)
    }

    /// A text that is not sealed is returned as it is.
    pub(crate) fn open_text(&self, text: &str) -> StoreResult<String> {
        let Some((id, ciphertext)) = text.strip_prefix(PREFIX).and_then(|rest| rest.split_once(':')) else {
            return Ok(text.to_owned());
        };
        let key = self.0.iter().find(|key| key.id == id).ok_or_else(|| self.mismatch())?;
        key.open(ciphertext).ok_or(StoreError::BrokenSeal)
    }

    /// Takes a text or an object, and keeps its type, so that it still fits the schema.
    pub(crate) fn seal(&self, value: &Json) -> StoreResult<Json> {
        Ok(match value {
            Json::String(text) => self.seal_text(text)?.into(),
            Json::Object(_) if !self.0.is_empty() => json!({"sealed": self.seal_text(&value.to_string())?}),
            _ => value.clone(),
        })
    }

    pub(crate) fn open(&self, value: &Json) -> StoreResult<Json> {
        Ok(match (value, value.get("sealed")) {
            (Json::String(text), _) => self.open_text(text)?.into(),
            (_, Some(Json::String(text))) => serde_json::from_str(&self.open_text(text)?)?,
            _ => value.clone(),
        })
    }

    /// Leaves alone what is sealed under the first key already.
    pub(super) fn reseal(&self, value: &Json) -> StoreResult<Json> {
        let text = value.get("sealed").unwrap_or(value).as_str().unwrap_or_default();
        let is_current = self.0.first().is_some_and(|key| text.starts_with(&format!("{PREFIX}{}:", key.id)));
        if is_current { Ok(value.clone()) } else { self.seal(&self.open(value)?) }
    }

    /// The error for data that was sealed under none of these keys.
    pub(super) fn mismatch(&self) -> StoreError {
        if self.0.is_empty() { StoreError::KeyMissing } else { StoreError::WrongKey }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(texts: &[&str]) -> SecretKeys {
        SecretKeys::new(&texts.iter().map(|text| text.to_string().into()).collect::<Vec<Secret>>())
    }

    #[test]
    fn a_value_opens_under_any_key_of_the_list_and_under_no_other() {
        let old = keys(&["old"]);
        for value in [json!("hunter2"), json!({"password": "hunter2"})] {
            let sealed = old.seal(&value).unwrap();
            assert!(!sealed.to_string().contains("hunter2") && sealed != old.seal(&value).unwrap());
            assert_eq!(keys(&["new", "old"]).open(&sealed).unwrap(), value);
            assert!(matches!(keys(&["new"]).open(&sealed), Err(StoreError::WrongKey)));
            assert!(matches!(keys(&[]).open(&sealed), Err(StoreError::KeyMissing)));
            assert_eq!((keys(&[]).seal(&value).unwrap(), old.open(&value).unwrap()), (value.clone(), value));
        }
    }

    #[test]
    fn a_changed_ciphertext_is_refused() {
        let keys = keys(&["key"]);
        let changed = keys.seal_text("hunter2").unwrap() + "AAAA";
        assert!(matches!(keys.open_text(&changed), Err(StoreError::BrokenSeal)));
    }
}
