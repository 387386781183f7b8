//! Rotating the keys that sign tokens. The next key is published before it signs, so that clients have cached it by
//! then.

use chrono::TimeDelta;
use model::Result;
use model::history::FieldChange;
use model::records::{KeyRing, SigningKey};
use serde_json::Value;

use crate::Transaction;

/// The input for one rotation. The service makes the keys, since this crate has no source of randomness.
#[derive(Clone)]
pub struct KeyRotation {
    /// One key, which becomes the next key. If no earlier key is kept, two: one that signs at once, and the next.
    pub new_keys: Vec<SigningKey>,
    /// Drops all earlier keys at once, so that no token that they signed is accepted any longer.
    pub withdraws: bool,
    /// How long a key that no longer signs stays published.
    pub retention: TimeDelta,
}

impl Transaction {
    /// Writes no history entry, since the server does this by itself and nobody asked for it.
    pub fn create_first_keys(&mut self, stored: &KeyRing, rotation: KeyRotation) -> Result {
        self.replace_keys(&self.unrestricted()?, self.rotated(stored, rotation), None);
        Ok(())
    }

    pub fn rotate_keys(&mut self, stored: &KeyRing, rotation: KeyRotation) -> Result {
        let (proof, ring) = (self.unrestricted()?, self.rotated(stored, rotation));
        let [before, after] =
            [stored, &ring].map(|ring| ring.signing_keys.iter().map(SigningKey::id).collect::<Value>());
        self.replace_keys(&proof, ring, Some(FieldChange { field: "signing_keys".to_owned(), before, after }));
        Ok(())
    }

    fn rotated(&self, stored: &KeyRing, KeyRotation { new_keys, withdraws, retention }: KeyRotation) -> KeyRing {
        let mut signing_keys = stored.signing_keys.clone();
        signing_keys.retain(|key| !withdraws && key.is_published(self.now));
        for key in signing_keys.iter_mut().filter(|key| key.signs()) {
            (key.private, key.valid_until) = (None, Some(self.now + retention));
        }
        signing_keys.extend(new_keys);
        if let Some(next) = signing_keys.iter_mut().find(|key| key.valid_from.is_none()) {
            next.valid_from = Some(self.now);
        }
        KeyRing { version: stored.version + 1, signing_keys }
    }
}
