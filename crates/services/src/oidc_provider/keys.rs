//! Creating signing keys, and using them to sign and verify tokens.

use std::sync::Arc;

use aws_lc_rs::encoding::AsDer;
use aws_lc_rs::rsa::{KeyPair, KeySize};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::TimeDelta;
use jsonwebtoken::jwk::{Jwk, JwkSet, PublicKeyUse, ThumbprintHash};
use jsonwebtoken::{Algorithm, EncodingKey, Validation};
use model::records::{KeyRing, SigningKey};
use model::{Permission, Problem, Result};
use rules::Transaction;
use rules::clients::KeyRotation;
use serde_json::{Map, Value};

use crate::runtime::{EarlierAnswer, Node, Operation, Service, spawn_blocking};
use crate::secrets::{ParsedKeys, key_failed};

const ROTATION: &str = "clients/rotate-keys";
const SIGNING_PERIOD: TimeDelta = TimeDelta::days(90);

/// The JWT header's `typ`, which keeps an ID token from being accepted as an access token, and the reverse.
#[derive(Clone, Copy)]
pub enum TokenType {
    Identity,
    Access,
    Logout,
}

impl TokenType {
    fn name(self) -> &'static str {
        match self {
            Self::Identity => "JWT",
            Self::Access => "at+jwt",
            Self::Logout => "logout+jwt",
        }
    }
}

fn new_key() -> Result<SigningKey> {
    let der = KeyPair::generate(KeySize::Rsa2048).and_then(|pair| pair.as_der()).map_err(key_failed)?;
    let private =
        format!("-----BEGIN {0}-----\n{1}\n-----END {0}-----\n", "PRIVATE KEY", STANDARD.encode(der.as_ref()));
    let mut public =
        Jwk::from_encoding_key(&EncodingKey::from_rsa_pem(private.as_bytes()).map_err(key_failed)?, Algorithm::RS256)
            .map_err(key_failed)?;
    (public.common.key_id, public.common.public_key_use) =
        (Some(public.thumbprint(ThumbprintHash::SHA256)), Some(PublicKeyUse::Signature));
    Ok(SigningKey {
        private: Some(private.into()),
        public: serde_json::to_value(public).map_err(key_failed)?,
        valid_from: None,
        valid_until: None,
    })
}

impl Node {
    /// Creates the first two keys if there are none yet.
    async fn parsed_keys(self: &Arc<Self>) -> Result<Arc<ParsedKeys>> {
        let (version, known) = (self.store.key_ring_version().await?, self.signing_keys.read().await.clone());
        if version > 0 && version == known.version {
            return Ok(known);
        }
        // Under the lock, so that a burst of first requests does not each generate keys.
        let mut known = self.signing_keys.write().await;
        let mut ring = self.store.key_ring().await?;
        if ring.signing_keys.is_empty() {
            Service::operator(self).replace_keys(&ring, false, Transaction::create_first_keys).await?;
            ring = self.store.key_ring().await?;
        }
        *known = ParsedKeys::of(ring)?.into();
        Ok(known.clone())
    }

    pub(crate) async fn published_keys(self: &Arc<Self>) -> Result<Vec<SigningKey>> {
        Ok(self.parsed_keys().await?.published(self.now()).map(|(key, _)| key.clone()).collect())
    }

    pub async fn key_set(self: &Arc<Self>) -> Result<JwkSet> {
        let keys = self.published_keys().await?.into_iter().map(|key| serde_json::from_value(key.public));
        Ok(JwkSet { keys: keys.collect::<Result<_, _>>().map_err(key_failed)? })
    }

    pub(crate) async fn sign(self: &Arc<Self>, token_type: TokenType, claims: &Map<String, Value>) -> Result<String> {
        self.parsed_keys().await?.sign(token_type.name(), claims)
    }

    /// The claims of a token, if we signed it. The caller must check its expiry and its audience.
    pub(crate) async fn verified(self: &Arc<Self>, token_type: TokenType, token: &str) -> Result<Option<Value>> {
        let (keys, mut validation) = (self.parsed_keys().await?, Validation::new(Algorithm::RS256));
        (validation.validate_exp, validation.validate_aud) = (false, false);
        validation.set_issuer(&[self.issuer()]);
        let header =
            jsonwebtoken::decode_header(token).ok().filter(|header| header.typ.as_deref() == Some(token_type.name()));
        let id = header.and_then(|header| header.kid);
        let key = keys.published(self.now()).find(|(key, _)| Some(key.id()) == id.as_deref());
        Ok(key.and_then(|(_, key)| jsonwebtoken::decode(token, key, &validation).ok()).map(|token| token.claims))
    }
}

impl Service {
    pub(crate) async fn rotate_old_keys(&self) -> Result {
        let ring = self.node.store.key_ring().await?;
        let is_old =
            |key: &SigningKey| key.signs() && key.valid_from.is_some_and(|start| start + SIGNING_PERIOD <= self.now());
        if ring.signing_keys.iter().any(is_old) {
            self.replace_keys(&ring, false, Transaction::rotate_keys).await
        } else {
            Ok(())
        }
    }

    pub(crate) async fn rotate_now(&self, withdraws: bool) -> Result {
        // The transaction checks this too. Checking first keeps unauthorized callers from making us generate keys.
        if let Err(refusal) = self.view().await?.require(Permission::System) {
            return self.record_refusal(&Operation::new(ROTATION), &refusal).await.and(Err(refusal));
        }
        self.replace_keys(&self.node.store.key_ring().await?, withdraws, Transaction::rotate_keys).await
    }

    async fn replace_keys(
        &self,
        stored: &KeyRing,
        withdraws: bool,
        replace: fn(&mut Transaction, &KeyRing, KeyRotation) -> Result,
    ) -> Result {
        let needed = if withdraws || stored.signing_keys.is_empty() { 2 } else { 1 };
        let rotation = KeyRotation {
            new_keys: spawn_blocking(move || (0..needed).map(|_| new_key()).collect()).await?,
            withdraws,
            // Keep old keys this long, because an ID token can come back as `id_token_hint` until its session ends.
            retention: self.node.options.session_lifetime.max(TimeDelta::days(1)),
        };
        // If another rotation committed first, ours is not needed. But if ours was to withdraw the keys, it fails.
        let is_overtaken = || -> EarlierAnswer<'_> {
            Box::pin(async {
                if let Some(answer) = self.earlier_answer().await? {
                    return Ok(Some(answer));
                }
                let is_overtaken = self.node.store.key_ring().await?.version != stored.version;
                Problem::StaleVersion.when(is_overtaken && withdraws).map(|()| is_overtaken.then(String::new))
            })
        };
        let mut decide = |transaction: &mut Transaction| {
            replace(transaction, stored, rotation.clone()).and_then(|()| self.idempotency_record(&()))
        };
        self.write_with_retry(Operation::new(ROTATION), &is_overtaken, &mut decide).await.map(drop)
    }
}
