//! `rolebook backup`, `restore` and `verify`

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use formats::history_chain::PROOF_LIMIT;
use services::{
    BackupError, CheckedBackup, Decryption, Encryption, SignedProof, StoreError, Summary, Verdict, is_backup,
};

use super::opening::{Role, with_store};
use super::{Failure, Settings, secret_key};

pub async fn back_up(file: &Path, settings: &Settings) -> Result<ExitCode, Failure> {
    require_data(settings)?;
    if file == "-" {
        return Err(Failure::Usage("a backup goes to a file, not to standard output".to_owned()));
    }
    // For a symbolic link, keep the link and replace its target.
    let file = &if file.is_symlink() {
        file.canonicalize().map_err(|error| failure(error.into(), file, settings))?
    } else {
        file.to_owned()
    };
    if file.metadata().is_ok_and(|found| !found.is_file() || found.len() > 0) && !is_backup(file) {
        return Err(Failure::Failed(format!("{} exists and is no backup, so it is not replaced", file.display())));
    }
    // Write under a temporary name until the backup is complete and synced.
    let partial = file.with_added_extension("partial");
    let output = claim(&partial).map_err(Failure::during(format!("write {}", partial.display())))?;
    let written = with_store(settings, Role::Command, async |store| {
        let write = async {
            let summary = store.back_up(&output, &settings.backup_encryption, (settings.node.clock)()).await?;
            output.sync_all()?;
            std::fs::rename(&partial, file)?;
            File::open(std::path::absolute(file)?.parent().unwrap_or(file))?.sync_all()?;
            Ok(summary)
        };
        write.await.map_err(|error| failure(error, file, settings))
    });
    let Summary { rows, revision, .. } = written.await.inspect_err(|_| drop(std::fs::remove_file(&partial)))?;
    let is_plain = matches!(settings.backup_encryption, Encryption::None);
    tell!(
        "Wrote revision {revision}, {rows} rows, to {}{}.",
        file.display(),
        if is_plain { "" } else { ", encrypted" }
    );
    if is_plain && file.extension().is_some_and(|extension| extension == "age") {
        tell!("Despite its name, it is not encrypted. For that, set backup_recipients or backup_passphrase.");
    }
    Ok(ExitCode::SUCCESS)
}

/// Fails if there is no database. Otherwise a mistyped path could replace a good backup with an empty one, or pass
/// `verify`.
pub fn require_data(settings: &Settings) -> Result<(), Failure> {
    if settings.is_yet_to_be_created() { Err(settings.failure(StoreError::Empty)) } else { Ok(()) }
}

/// Creates and locks the temporary file. Replaces one left by an interrupted backup, but not one that is being written.
fn claim(partial: &Path) -> std::io::Result<File> {
    if let Ok(leftover) = File::open(partial) {
        leftover.try_lock().map_err(|_| std::io::Error::other("another backup is writing it"))?;
        std::fs::remove_file(partial)?;
    }
    let output = private_folder::create_file(partial)?;
    output.lock()?;
    Ok(output)
}

pub async fn restore(
    file: &Path,
    identity_file: Option<PathBuf>,
    as_test: bool,
    settings: &Settings,
) -> Result<ExitCode, Failure> {
    let decryption = Decryption { passphrase: settings.backup_passphrase.clone(), identity_file };
    let backup = CheckedBackup::read(file, decryption).map_err(|error| failure(error, file, settings))?;
    with_store(settings, Role::Command, async |store| {
        let store = secret_key::with_first_key(settings, store).await?;
        if !as_test {
            return store.restore(&backup).await.map_err(|error| failure(error, file, settings));
        }
        store.restore_as_test(&backup).await.map_err(|error| failure(error, file, settings))?;
        // Its first start pauses its targets and webhooks.
        super::opening::start(settings, &store).await.map(drop)
    })
    .await?;
    let Summary { rows, revision, created_at } = backup.summary;
    tell!("Restored revision {revision} of {}, {rows} rows.", created_at.format("%Y-%m-%d %H:%M UTC"));
    if as_test {
        tell!("This is a test copy, without passwords, keys and tokens. `rolebook reset-admin` gives you a password.");
    }
    Ok(ExitCode::SUCCESS)
}

fn failure(error: BackupError, file: &Path, settings: &Settings) -> Failure {
    match error {
        BackupError::Store(cause) => settings.failure(cause),
        cause => Failure::Failed(format!("{}: {cause}", file.display())),
    }
}

fn read_proof(file: &Path) -> Result<SignedProof, Failure> {
    let mut content = Vec::new();
    let read = File::open(file).and_then(|opened| opened.take(PROOF_LIMIT + 1).read_to_end(&mut content));
    let proof = match read.map_err(Failure::during(format!("read {}", file.display())))? as u64 {
        ..=PROOF_LIMIT => SignedProof::read(&content),
        _ => Err(format!("this is no proof, since it has more than {PROOF_LIMIT} bytes")),
    };
    proof.map_err(|cause| Failure::Failed(format!("{}: {cause}", file.display())))
}

pub async fn verify(proof_file: Option<&Path>, settings: &Settings) -> Result<ExitCode, Failure> {
    let proof = proof_file.map(read_proof).transpose()?;
    require_data(settings)?;
    let verdict = with_store(settings, Role::Command, async |store| {
        store.verify_against(&settings.node, proof.as_ref()).await.map_err(|refusal| settings.failure(refusal))
    });
    let Verdict { faults, revision, people, history_entries, blanked_entries, lacks_proof_key, awaiting_job } =
        verdict.await?;
    if awaiting_job > 0 {
        tell!("Business roles are yet to be applied to {awaiting_job} people; a running server does that.");
    }
    let mut output = std::io::stdout().lock();
    if faults.is_empty() {
        writeln!(output, "No faults in revision {revision} (people: {people}, history entries: {history_entries}).")?;
        if let Some(proof) = proof.as_ref().map(SignedProof::statement) {
            let (entries, time, key) = (proof.entries(), &proof.created_at, &proof.public_key);
            writeln!(
                output,
                "The history begins with the {entries} entries of the proof of {time}, signed by the key {key}."
            )?;
            writeln!(output, "Entries from which an erasure or a purge has removed values: {blanked_entries}.")?;
            if lacks_proof_key {
                writeln!(
                    output,
                    "This data has no signing key, so compare that key with your earlier proofs yourself."
                )?;
            }
        }
        return Ok(ExitCode::SUCCESS);
    }
    // Ignore write errors: a closed pipe would otherwise turn this failure into a success.
    faults.iter().try_for_each(|fault| writeln!(output, "{fault}")).ok();
    Err(settings.failure(format!("faults found: {}", faults.len())))
}
