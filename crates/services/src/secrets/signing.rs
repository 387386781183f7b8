//! The signing keys, ready for use. Parsing a private key takes longer than signing with it.

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{RSA_PKCS1_SHA256, RsaKeyPair};
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use jsonwebtoken::DecodingKey;
use model::records::{Instant, KeyRing, Secret, SigningKey};
use model::{Problem, Refusal, Result};
use serde_json::{Map, Value, json};

#[derive(Default)]
pub struct ParsedKeys {
    pub version: u64,
    keys: Vec<(SigningKey, DecodingKey)>,
    /// The key that signs, with its ID.
    signer: Option<(String, RsaKeyPair)>,
}

pub fn key_failed(error: impl ToString) -> Refusal {
    Problem::Failed { cause: format!("a signing key failed: {}", error.to_string()) }.into()
}

fn private_key(pem: &Secret) -> Result<RsaKeyPair> {
    let body: String = pem.expose().lines().filter(|line| !line.starts_with("-----")).collect();
    RsaKeyPair::from_pkcs8(&STANDARD.decode(body).map_err(key_failed)?).map_err(key_failed)
}

impl ParsedKeys {
    pub fn of(ring: KeyRing) -> Result<Self> {
        let mut parsed = Self { version: ring.version, ..Self::default() };
        for mut key in ring.signing_keys {
            if let Some(private) = key.private.take().filter(|_| key.signs()) {
                parsed.signer = Some((key.id().to_owned(), private_key(&private)?));
            }
            let public = serde_json::from_value(key.public.clone()).map_err(key_failed)?;
            parsed.keys.push((key, DecodingKey::from_jwk(&public).map_err(key_failed)?));
        }
        Ok(parsed)
    }

    /// Without their private parts.
    pub fn published(&self, now: Instant) -> impl Iterator<Item = &(SigningKey, DecodingKey)> {
        self.keys.iter().filter(move |(key, _)| key.is_published(now))
    }

    /// A JWT with RS256. `jsonwebtoken` would parse the key again for each one.
    pub fn sign(&self, token_type: &str, claims: &Map<String, Value>) -> Result<String> {
        let (id, pair) = self.signer.as_ref().ok_or_else(|| key_failed("none signs"))?;
        let parts = [json!({"typ": token_type, "alg": "RS256", "kid": id}), json!(claims)];
        let signed = parts.map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
        let mut signature = vec![0; pair.public_modulus_len()];
        pair.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), signed.as_bytes(), &mut signature).map_err(key_failed)?;
        Ok(format!("{signed}.{}", URL_SAFE_NO_PAD.encode(signature)))
    }
}
