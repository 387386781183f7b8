//! Encrypting a backup in the age format, which the `age` program reads too.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use age::armor::ArmoredReader;
use age::{DecryptError, Decryptor, Encryptor, IdentityFile, Recipient, pq, scrypt};
use model::records::Secret;

use super::BackupError;

const MARKS: [&[u8]; 2] = [b"age-encryption.org/", b"-----BEGIN AGE ENCRYPTED FILE-----"];
/// The logarithm of scrypt's cost, as the `age` program sets it. The library would choose it by this machine's speed.
const WORK_FACTOR: u8 = 18;
const WORK_FACTOR_LIMIT: u8 = 22;

#[derive(Clone, Default)]
pub enum Encryption {
    #[default]
    None,
    Passphrase(Secret),
    Recipients(Vec<Arc<dyn Recipient + Send + Sync>>),
}

/// What there is to open an encrypted backup with.
#[derive(Clone, Default)]
pub struct Decryption {
    pub passphrase: Option<Secret>,
    pub identity_file: Option<PathBuf>,
}

impl Encryption {
    /// Takes public keys as `age-keygen` prints them. `None` if one of them is no such key.
    pub fn to_recipients<'a>(keys: impl Iterator<Item = &'a str>) -> Option<Self> {
        #[allow(deprecated, reason = "this is the kind of key that age-keygen makes unless it is told otherwise")]
        let parse = |key: &str| -> Option<Arc<dyn Recipient + Send + Sync>> {
            match key.parse::<pq::Recipient>() {
                Ok(post_quantum) => Some(Arc::new(post_quantum)),
                Err(_) => Some(Arc::new(key.parse::<age::x25519::Recipient>().ok()?)),
            }
        };
        keys.map(parse).collect::<Option<_>>().map(Self::Recipients)
    }

    pub(super) fn wrap<W: Write>(&self, output: W) -> io::Result<Output<W>> {
        let encryptor = match self {
            Self::None => return Ok(Output::Plain(output)),
            Self::Passphrase(passphrase) => {
                let mut recipient = scrypt::Recipient::new(passphrase.expose().into());
                recipient.set_work_factor(WORK_FACTOR);
                Encryptor::with_recipients(std::iter::once(&recipient as &dyn Recipient))
            }
            Self::Recipients(keys) => Encryptor::with_recipients(keys.iter().map(|key| &**key as &dyn Recipient)),
        };
        encryptor.map_err(io::Error::other)?.wrap_output(output).map(Output::Encrypted)
    }
}

pub(super) enum Output<W: Write> {
    Plain(W),
    Encrypted(age::stream::StreamWriter<W>),
}

impl<W: Write> Output<W> {
    pub fn writer(&mut self) -> &mut (dyn Write + Send)
    where
        W: Send,
    {
        match self {
            Self::Plain(output) => output,
            Self::Encrypted(output) => output,
        }
    }

    pub fn finish(self) -> io::Result<()> {
        if let Self::Encrypted(output) = self { output.finish().map(drop) } else { Ok(()) }
    }
}

impl Decryption {
    /// A file that is not encrypted is read as it is.
    pub(super) fn open(&self, file: File) -> Result<Box<dyn Read + Send>, BackupError> {
        let mut file = BufReader::new(file);
        let start = file.fill_buf()?;
        if !MARKS.iter().any(|mark| start.starts_with(mark)) {
            return Ok(Box::new(file));
        }
        let decryptor = Decryptor::new_buffered(ArmoredReader::new(file)).map_err(failure)?;
        let reader = if decryptor.is_scrypt() {
            let passphrase = self.passphrase.as_ref().ok_or(BackupError::NeedsPassphrase)?;
            let mut identity = scrypt::Identity::new(passphrase.expose().into());
            identity.set_max_work_factor(WORK_FACTOR_LIMIT);
            decryptor.decrypt(std::iter::once(&identity as &dyn age::Identity))
        } else {
            let path = self.identity_file.as_ref().ok_or(BackupError::NeedsIdentity)?;
            let wrong = |cause: io::Error| io::Error::other(format!("cannot use {}: {cause}", path.display()));
            let text = formats::import::decode_text(&std::fs::read(path).map_err(wrong)?);
            let lines = text.split(['\r', '\n']).map(str::trim).collect::<Vec<_>>().join("\n");
            let identities = IdentityFile::from_buffer(lines.as_bytes()).map_err(wrong)?;
            let identities = identities.into_identities().map_err(failure)?;
            decryptor.decrypt(identities.iter().map(|identity| &**identity as &dyn age::Identity))
        };
        Ok(Box::new(reader.map_err(failure)?))
    }
}

fn failure(error: DecryptError) -> BackupError {
    match error {
        DecryptError::DecryptionFailed | DecryptError::NoMatchingKeys => BackupError::NotOpened,
        other => BackupError::Damaged(format!("it cannot be decrypted ({other})")),
    }
}
