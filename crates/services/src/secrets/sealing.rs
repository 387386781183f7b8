//! Encrypting a text under a key that is derived from secrets which the database does not hold.

use aws_lc_rs::aead::{AES_256_GCM, Aad, NONCE_LEN, Nonce, RandomizedNonceKey};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use model::records::Secret;
use sha2::{Digest, Sha256};

/// The secret must be random, as a token is: it is hashed only once.
fn key(secret: &Secret) -> Option<RandomizedNonceKey> {
    RandomizedNonceKey::new(&AES_256_GCM, &Sha256::digest(format!("seal {}", secret.expose()))).ok()
}

pub fn seal(text: &str, secret: &Secret) -> Option<String> {
    let mut bytes = text.as_bytes().to_vec();
    let nonce = key(secret)?.seal_in_place_append_tag(Aad::empty(), &mut bytes).ok()?;
    Some(URL_SAFE_NO_PAD.encode([nonce.as_ref().as_slice(), &bytes].concat()))
}

/// `None` if the text was sealed under another secret.
pub fn unseal(sealed: &str, secret: &Secret) -> Option<String> {
    let mut bytes = URL_SAFE_NO_PAD.decode(sealed).ok()?;
    let (nonce, rest) = bytes.split_at_mut_checked(NONCE_LEN)?;
    let text = key(secret)?.open_in_place(Nonce::try_assume_unique_for_key(nonce).ok()?, Aad::empty(), rest).ok()?;
    String::from_utf8(text.to_vec()).ok()
}
