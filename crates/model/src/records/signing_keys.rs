//! The keys that sign tokens.

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::{Instant, Secret};

#[derive(Clone, Debug, PartialEq, Default, Serialize, Deserialize)]
pub struct KeyRing {
    pub version: u64,
    /// The oldest first.
    pub signing_keys: Vec<SigningKey>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SigningKey {
    /// PKCS #8, as PEM. It is deleted once the key no longer signs.
    #[serde(serialize_with = "serialize_private")]
    pub private: Option<Secret>,
    /// A JSON Web Key.
    pub public: Value,
    /// `None` for the next key, which is published before it starts signing.
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
}

impl SigningKey {
    pub fn id(&self) -> &str {
        self.public.get("kid").and_then(Value::as_str).unwrap_or_default()
    }

    pub fn signs(&self) -> bool {
        self.valid_from.is_some() && self.valid_until.is_none()
    }

    pub fn is_published(&self, now: Instant) -> bool {
        self.valid_until.is_none_or(|end| now < end)
    }
}

fn serialize_private<S: Serializer>(key: &Option<Secret>, serializer: S) -> Result<S::Ok, S::Error> {
    key.as_ref().map(Secret::expose).serialize(serializer)
}
