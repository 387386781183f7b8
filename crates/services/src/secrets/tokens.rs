//! Making random secrets, and the digests under which they are stored.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use model::records::Secret;
use rand::seq::IndexedRandom;
use sha2::{Digest, Sha256};

pub fn new_uuid() -> String {
    uuid::Uuid::new_v4().to_string()
}

/// 256 random bits.
pub fn new_token(prefix: &str) -> Secret {
    format!("{prefix}{}", URL_SAFE_NO_PAD.encode(rand::random::<[u8; 32]>())).into()
}

/// The prefix lets secret scanners recognise a leaked token.
pub fn new_bearer_token() -> Secret {
    new_token("rolebook_")
}

/// Sixteen letters and digits that are hard to confuse, in groups of four.
pub fn random_password() -> Secret {
    let group = |_| {
        (0..4)
            .filter_map(|_| b"abcdefghjkmnpqrstuvwxyz23456789".choose(&mut rand::rng()))
            .map(|letter| char::from(*letter))
            .collect::<String>()
    };
    (0..4).map(group).collect::<Vec<_>>().join("-").into()
}

/// The hash under which a token is stored. Tokens are random, so a fast hash is enough.
pub fn digest(token: &str) -> Secret {
    digest_of_bytes(token.as_bytes()).into()
}

pub fn digest_of_bytes(bytes: &[u8]) -> String {
    URL_SAFE_NO_PAD.encode(Sha256::digest(bytes))
}

/// The id under which a session or token is shown, so that its stored hash is not exposed.
pub fn public_id(hash: &Secret) -> String {
    digest(hash.expose()).expose().to_owned()
}
