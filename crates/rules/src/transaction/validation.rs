//! Checks of input that the forms of all areas share.

use model::records::contact::name_key;
use model::records::{SECRET_LIMIT, Secret, Version};
use model::{Check, Problem, Result};

use super::Transaction;

impl Transaction {
    pub(crate) fn checked<T: Check>(&self, input: T) -> Result<T> {
        input.checked(self.configuration(), self.now)
    }
}

/// The version after a save, which stays the same if nothing changed. Refuses the save if the sender's copy is
/// outdated.
pub(crate) fn next_version(stored: Version, sent: Version, changed: bool) -> Result<Version> {
    Problem::StaleVersion.when(stored != sent)?;
    Ok(stored + Version::from(changed))
}

/// Refuses a name that one of the others has, in whatever case.
pub(crate) fn unique<'a>(field: &str, name: &str, mut others: impl Iterator<Item = &'a String>) -> Result {
    let key = name_key(name);
    Problem::NameTaken.when(others.any(|other| name_key(other) == key)).map_err(|refusal| refusal.at(field))
}

/// A directory takes a bind without a password for an anonymous one, so an empty secret must never be sent.
pub fn checked_secret(secret: Secret) -> Result<Secret> {
    let text = secret.expose().trim_end_matches(['\r', '\n']);
    let problem = match text {
        "" => Problem::Required,
        _ if text.len() > SECRET_LIMIT => Problem::TooLong { limit: SECRET_LIMIT },
        _ if text.contains(char::is_control) => Problem::HiddenCharacters,
        _ => return Ok(text.to_owned().into()),
    };
    Err(problem.at("secret"))
}
