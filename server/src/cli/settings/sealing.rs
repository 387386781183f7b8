//! The settings for the secret key and for encrypted backups.

use std::path::{Path, PathBuf};

use chrono::TimeDelta;
use model::records::Secret;
use services::{BackupSchedule, Encryption};

use super::{Given, with_home, within};

pub const KEY_LEAST: usize = 16;
pub const KEY_FILE: &str = "secret-key";

#[derive(Clone)]
pub enum KeySource {
    None,
    /// The key that seals, and perhaps the previous one.
    Given(Vec<Secret>),
    File(PathBuf),
}

pub(super) fn key_source(given: &Given, data: &Path, is_embedded: bool) -> Result<KeySource, String> {
    let mut keys = Vec::new();
    for (name, key) in [("secret_key", &given.secret_key), ("previous_secret_key", &given.previous_secret_key)] {
        let Some(key) = key.as_ref().map(|key| key.expose().trim()).filter(|key| !key.is_empty()) else { continue };
        if key.chars().count() < KEY_LEAST {
            return Err(format!("{name}: use at least {KEY_LEAST} characters, as from `openssl rand -base64 32`"));
        }
        if keys.is_empty() && name != "secret_key" {
            return Err(format!("secret_key: it is needed with {name}"));
        }
        keys.push(key.to_owned().into());
    }
    match (given.secret_key_file.clone(), keys.is_empty()) {
        (Some(_), false) => Err("secret_key and secret_key_file: set only one of them".to_owned()),
        (Some(path), true) => Ok(KeySource::File(with_home(path))),
        (None, false) => Ok(KeySource::Given(keys)),
        (None, true) if is_embedded => Ok(KeySource::File(data.join(KEY_FILE))),
        (None, true) => Ok(KeySource::None),
    }
}

/// No message quotes the setting, in which someone may have put their private key.
pub(super) fn backup_encryption(given: &Given) -> Result<Encryption, String> {
    // A script whose variable is unset must not get a plain backup that it takes for an encrypted one.
    if given.backup_passphrase.as_ref().is_some_and(|passphrase| passphrase.expose().is_empty()) {
        return Err("backup_passphrase is empty: give it a value, or leave it out for backups that are not encrypted"
            .to_owned());
    }
    let recipients = given.backup_recipients.as_ref().map(|list| &list.0).filter(|list| !list.is_empty());
    match (recipients, given.backup_passphrase.clone()) {
        (Some(_), Some(_)) => Err("backup_recipients and backup_passphrase: set only one of them".to_owned()),
        (Some(keys), None) => Encryption::to_recipients(keys.iter().map(String::as_str))
            .ok_or("backup_recipients: each must be a public key from age-keygen, which begins with age1".to_owned()),
        (None, passphrase) => Ok(passphrase.map_or(Encryption::None, Encryption::Passphrase)),
    }
}

pub(super) fn backup_schedule(given: &Given, encryption: &Encryption) -> Result<Option<BackupSchedule>, String> {
    let Some(folder) = given.backup_folder.clone().map(with_home) else {
        let is_begun = given.backup_hours.or(given.backups_kept).is_some();
        return if is_begun {
            Err("backup_folder: it is needed with backup_hours and backups_kept".to_owned())
        } else {
            Ok(None)
        };
    };
    if matches!(encryption, Encryption::None) {
        return Err(
            "backup_folder: scheduled backups are encrypted, so set backup_recipients or backup_passphrase too"
                .to_owned(),
        );
    }
    Ok(Some(BackupSchedule {
        folder,
        interval: TimeDelta::hours(within("backup_hours", given.backup_hours.unwrap_or(24), 8760)?),
        kept: within("backups_kept", given.backups_kept.unwrap_or(14), 10_000)? as usize,
        encryption: encryption.clone(),
    }))
}
