//! The key that seals stored secrets: reading it, making it on first use, and `rolebook rotate-secret-key`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use model::records::Secret;
use services::{Database, StoreError, new_token};

use super::opening::{Role, with_store};
use super::settings::{KEY_LEAST, KeySource};
use super::{Failure, Settings};

const FILE_LIMIT: u64 = 16 * 1024;

/// The keys of the settings. There are none if the default file is yet to be made, or a shared database has none.
pub fn read(settings: &Settings) -> Result<Vec<Secret>, Failure> {
    match &settings.secret_key {
        KeySource::None => Ok(Vec::new()),
        KeySource::Given(keys) => Ok(keys.clone()),
        // A shared database needs the same key on every node, so no node makes one.
        KeySource::File(path) if settings.database.is_none() && matches!(path.try_exists(), Ok(false)) => {
            Ok(Vec::new())
        }
        KeySource::File(path) => {
            read_file(path).map_err(Failure::during(format!("use the key file {}", path.display())))
        }
    }
}

/// One key on each line. Lines that begin with `#` are comments.
fn read_file(path: &Path) -> io::Result<Vec<Secret>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(FILE_LIMIT + 1).read_to_end(&mut bytes)?;
    let text = formats::import::decode_text(&bytes);
    let lines = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let keys: Vec<&str> = lines.collect();
    let is_unfit = |key: &&str| key.chars().count() < KEY_LEAST || key.contains(char::is_control);
    if bytes.len() as u64 > FILE_LIMIT || !(1..=2).contains(&keys.len()) || keys.iter().any(is_unfit) {
        return Err(io::Error::other(format!(
            "it must have one or two lines, each a key of at least {KEY_LEAST} characters"
        )));
    }
    Ok(keys.into_iter().map(|key| key.to_owned().into()).collect())
}

/// Replaces the file in one step, and returns once it is on the disk.
fn write_file(path: &Path, keys: &[Secret]) -> Result<(), Failure> {
    let write = || {
        let partial = path.with_added_extension("partial");
        std::fs::remove_file(&partial).ok();
        let mut file = private_folder::create_file(&partial)?;
        keys.iter().try_for_each(|key| writeln!(file, "{}", key.expose()))?;
        file.sync_all()?;
        std::fs::rename(&partial, path)?;
        File::open(std::path::absolute(path)?.parent().unwrap_or(path))?.sync_all()
    };
    write().map_err(Failure::during(format!("write the key file {}", path.display())))
}

/// The database with a key, which is made now if it is embedded and has never had one.
pub async fn with_first_key(settings: &Settings, store: &Database) -> Result<Database, Failure> {
    let KeySource::File(path) = &settings.secret_key else { return Ok(store.clone()) };
    if !store.is_own() || settings.is_yet_to_be_created() || path.exists() {
        return Ok(store.clone());
    }
    if store.is_sealed().await.map_err(|error| settings.failure(error))? {
        return Err(settings.failure(format!("{}, or put {} back", StoreError::KeyMissing, path.display())));
    }
    let keys = [new_token("")];
    write_file(path, &keys).map(|()| store.clone().with_keys(&keys))
}

pub async fn rotate(settings: &Settings) -> Result<ExitCode, Failure> {
    let (KeySource::File(path), None) = (&settings.secret_key, &settings.database) else {
        let advice = "this command rotates the key file of an embedded database; \
            elsewhere, start with the new key in secret_key and the old one in previous_secret_key";
        return Err(Failure::Usage(advice.to_owned()));
    };
    super::operations::require_data(settings)?;
    // As a server, since a running one would go on with the old key.
    with_store(settings, Role::Server, async |store| {
        // This also finishes a rotation that was interrupted.
        with_first_key(settings, store).await?.seal().await.map_err(|error| settings.failure(error))?;
        let new = new_token("");
        let both: Vec<Secret> = [new.clone()].into_iter().chain(read(settings)?.into_iter().take(1)).collect();
        write_file(path, &both)?;
        store.clone().with_keys(&both).seal().await.map_err(|error| settings.failure(error))?;
        write_file(path, &[new])
    })
    .await?;
    tell!("The secrets are sealed under a new key, which is in {}.", path.display());
    Ok(ExitCode::SUCCESS)
}
