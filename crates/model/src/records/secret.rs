use std::fmt;

use serde::{Deserialize, Serializer};

use crate::Problem;

pub const PASSWORD_LEAST: usize = 10;
pub const PASSWORD_LIMIT: usize = 256;

/// A password, hash or token. It prints as dots and cannot be serialised, so it reaches no log, answer or history by
/// accident.
///
/// ```compile_fail,E0277
/// serde_json::to_string(&rolebook_model::records::Secret::default());
/// ```
#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(transparent)]
pub struct Secret(String);

impl Secret {
    pub fn expose(&self) -> &str {
        &self.0
    }

    /// For `#[serde(serialize_with)]`, on a field that is meant to be stored or sent.
    pub fn serialize_exposed<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0)
    }

    /// The secret in NFC, so that a password with accents works from any keyboard.
    pub fn normalized(&self) -> String {
        super::contact::composed(&self.0)
    }

    pub fn check_as_password(&self) -> Result<(), Problem> {
        match self.0.chars().count() {
            ..PASSWORD_LEAST => Err(Problem::PasswordTooShort { least: PASSWORD_LEAST }),
            PASSWORD_LEAST..=PASSWORD_LIMIT => Ok(()),
            _ => Err(Problem::TooLong { limit: PASSWORD_LIMIT }),
        }
    }
}

impl From<String> for Secret {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("•••")
    }
}
