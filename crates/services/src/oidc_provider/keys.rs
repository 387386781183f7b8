//! Signing and checking tokens. The next key is published before it signs, so no client's cache is ever behind.

use aws_lc_rs::encoding::AsDer;
use aws_lc_rs::rsa::{KeyPair, KeySize};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::TimeDelta;
use jsonwebtoken::jwk::{Jwk, JwkSet, PublicKeyUse, ThumbprintHash};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use model::history::{Action, FieldChange};
use model::{Problem, Refusal, Result};
use serde_json::{Map, Value};
use store::{HistoryEntry, KeyRing, SigningKey};

use crate::runtime::{Node, Service};

const SIGNING_PERIOD: TimeDelta = TimeDelta::days(90);

/// The header's `typ`, which keeps one kind of token from passing for the other.
#[derive(Clone, Copy)]
pub enum TokenType {
    Identity,
    Access,
}

impl TokenType {
    fn name(self) -> &'static str {
        match self {
            Self::Identity => "JWT",
            Self::Access => "at+jwt",
        }
    }
}

fn failed(error: impl ToString) -> Refusal {
    Problem::Failed { cause: format!("a signing key failed: {}", error.to_string()) }.into()
}

fn new_key() -> Result<SigningKey> {
    let der = KeyPair::generate(KeySize::Rsa2048).and_then(|pair| pair.as_der()).map_err(failed)?;
    let private =
        format!("-----BEGIN {0}-----\n{1}\n-----END {0}-----\n", "PRIVATE KEY", STANDARD.encode(der.as_ref()));
    let mut public =
        Jwk::from_encoding_key(&EncodingKey::from_rsa_pem(private.as_bytes()).map_err(failed)?, Algorithm::RS256)
            .map_err(failed)?;
    (public.common.key_id, public.common.public_key_use) =
        (Some(public.thumbprint(ThumbprintHash::SHA256)), Some(PublicKeyUse::Signature));
    Ok(SigningKey { private: Some(private.into()), public, valid_from: None, valid_until: None })
}

impl Node {
    /// The first two are made when they are first asked for.
    pub(crate) async fn published_keys(&self) -> Result<Vec<SigningKey>> {
        let mut ring = self.store.key_ring().await?;
        if ring.signing_keys.is_empty() {
            // In turn, or a crowd of first requests would each make keys.
            let _permit = self.hasher.permit().await?;
            if self.store.key_ring().await?.signing_keys.is_empty() {
                self.store.replace_key_ring(&self.rotated(ring).await?).await?;
            }
            ring = self.store.key_ring().await?;
        }
        Ok(ring.signing_keys.into_iter().filter(|key| key.is_published(self.now())).collect())
    }

    pub async fn key_set(&self) -> Result<JwkSet> {
        Ok(JwkSet { keys: self.published_keys().await?.into_iter().map(|key| key.public).collect() })
    }

    async fn rotated(&self, KeyRing { version, mut signing_keys }: KeyRing) -> Result<KeyRing> {
        let (now, needed) = (self.now(), if signing_keys.is_empty() { 2 } else { 1 });
        let new =
            tokio::task::spawn_blocking(move || (0..needed).map(|_| new_key()).collect::<Result<Vec<SigningKey>>>());
        signing_keys.retain(|key| key.is_published(now));
        for key in signing_keys.iter_mut().filter(|key| key.signs()) {
            // An ID token comes back as a hint for as long as its session lasts.
            (key.private, key.valid_until) = (None, Some(now + self.options.session_lifetime.max(TimeDelta::days(1))));
        }
        signing_keys.extend(new.await.map_err(failed)??);
        signing_keys
            .iter_mut()
            .find(|key| key.valid_from.is_none())
            .into_iter()
            .for_each(|next| next.valid_from = Some(now));
        Ok(KeyRing { version: version + 1, signing_keys })
    }

    pub(crate) async fn sign(&self, token_type: TokenType, claims: &Map<String, Value>) -> Result<String> {
        let key =
            self.published_keys().await?.into_iter().find(SigningKey::signs).ok_or_else(|| failed("none signs"))?;
        let header = Header {
            typ: Some(token_type.name().to_owned()),
            kid: key.public.common.key_id,
            ..Header::new(Algorithm::RS256)
        };
        let private = EncodingKey::from_rsa_pem(key.private.unwrap_or_default().expose().as_bytes()).map_err(failed)?;
        jsonwebtoken::encode(&header, claims, &private).map_err(failed)
    }

    /// The claims of a token that we signed. Its end and its audience are for the caller to check.
    pub(crate) async fn verified(&self, token_type: TokenType, token: &str) -> Result<Option<Value>> {
        let (keys, mut validation) = (self.key_set().await?, Validation::new(Algorithm::RS256));
        (validation.validate_exp, validation.validate_aud) = (false, false);
        validation.set_issuer(&[self.issuer()]);
        let header =
            jsonwebtoken::decode_header(token).ok().filter(|header| header.typ.as_deref() == Some(token_type.name()));
        let key = header.and_then(|header| DecodingKey::from_jwk(keys.find(&header.kid?)?).ok());
        Ok(key.and_then(|key| jsonwebtoken::decode(token, &key, &validation).ok()).map(|token| token.claims))
    }
}

impl Service {
    pub(crate) async fn rotate_old_keys(&self) -> Result {
        let ring = self.node.store.key_ring().await?;
        let is_old =
            |key: &SigningKey| key.signs() && key.valid_from.is_some_and(|start| start + SIGNING_PERIOD <= self.now());
        if ring.signing_keys.iter().any(is_old) { self.rotate(ring, false).await } else { Ok(()) }
    }

    pub(crate) async fn rotate(&self, mut ring: KeyRing, withdraw: bool) -> Result {
        let published =
            |ring: &KeyRing| ring.signing_keys.iter().map(|key| key.public.common.key_id.clone()).collect::<Value>();
        let before = published(&ring);
        ring.signing_keys.retain(|_| !withdraw);
        let ring = self.node.rotated(ring).await?;
        if !self.node.store.replace_key_ring(&ring).await? {
            // Another rotation came first, which is as good unless the keys were to go.
            return Problem::StaleVersion.when(withdraw);
        }
        let fields = vec![FieldChange { field: "signing_keys".to_owned(), before, after: published(&ring) }];
        self.node
            .record_event(&HistoryEntry {
                fields,
                ..HistoryEntry::of_event(Action::KeysRotated, None, &self.audit_context(self.now()))
            })
            .await
    }
}
