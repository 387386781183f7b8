//! Hashing and verifying passwords.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use argon2::password_hash::PasswordHasher;
use argon2::password_hash::phc::PasswordHash;
use argon2::{Algorithm, Argon2, Block, Params, Version};
use formats::stored_hash::StoredHash;
use model::records::Secret;
use model::{Problem, Refusal, Result};
use subtle::ConstantTimeEq;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

const MEMORY_KIBIBYTES: u32 = 19 * 1024;
const PASSES: u32 = 2;

/// Lets one hash run per core, which bounds the memory that a flood of sign-ins can take.
pub struct Hasher(Arc<Shared>);

struct Shared {
    permits: Arc<Semaphore>,
    count: usize,
    /// Allocating memory takes a third of a hash's time, so buffers are reused while other hashes are running.
    memory: Mutex<Vec<Vec<Block>>>,
}

/// A slot for hashing. A running hash keeps its slot even if its request is dropped.
pub struct HashPermit(Arc<OwnedSemaphorePermit>, Arc<Shared>);

impl Shared {
    fn with_memory<T>(&self, blocks: usize, work: impl FnOnce(&mut [Block]) -> T) -> T {
        let spare = || self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = spare().pop();
        let mut memory = kept.unwrap_or_else(|| vec![Block::default(); blocks]);
        let value = work(&mut memory);
        if self.permits.available_permits() + 1 < self.count {
            spare().push(memory)
        } else {
            spare().clear()
        }
        value
    }
}

impl Hasher {
    pub fn new() -> Self {
        let count = std::thread::available_parallelism().map_or(1, usize::from);
        Self(Arc::new(Shared { permits: Arc::new(Semaphore::new(count)), count, memory: Mutex::default() }))
    }

    pub async fn permit(&self) -> Result<HashPermit> {
        Ok(HashPermit(Arc::new(self.0.permits.clone().acquire_owned().await.map_err(failed)?), self.0.clone()))
    }

    /// Hashes a password that someone chose in a form. Like `hash`, but also refuses common passwords.
    pub async fn hash_chosen(&self, password: &Secret) -> Result<Secret> {
        password.check_as_password().map_err(|problem| problem.at("password"))?;
        if [password.expose(), &password.expose().to_lowercase()]
            .into_iter()
            .any(passwords::analyzer::is_common_password)
        {
            return Err(Problem::CommonPassword.at("password"));
        }
        self.hash(password).await
    }

    /// Checks the length of a new password, and hashes it.
    pub async fn hash(&self, password: &Secret) -> Result<Secret> {
        password.check_as_password().map_err(|problem| problem.at("password"))?;
        self.permit().await?.hash(password).await
    }
}

/// Whether the hash uses Rolebook's own algorithm and parameters, unlike most imported hashes.
pub fn is_own(hash: &Secret) -> bool {
    hash.expose().starts_with(&format!("$argon2id$v=19$m={MEMORY_KIBIBYTES},t={PASSES},p=1$"))
}

impl HashPermit {
    pub async fn hash(&self, password: &Secret) -> Result<Secret> {
        let password = password.normalized();
        self.run(move |argon2| Ok(argon2.hash_password(password.as_bytes()).map_err(failed)?.to_string().into())).await
    }

    /// Takes at least as long with an imported hash, or none, as with ours,
    /// so timing does not reveal which names exist.
    pub async fn verify(&self, password: &Secret, stored: Option<Secret>) -> Result<bool> {
        let (typed, normalized, shared) = (password.clone(), password.normalized(), self.1.clone());
        self.run(move |argon2| {
            let own =
                stored.as_ref().filter(|stored| is_own(stored)).and_then(|own| PasswordHash::new(own.expose()).ok());
            let own = own.and_then(|own| own.salt.zip(own.hash));
            let (salt, length) = own.as_ref().map_or((&[0; 16][..], 32), |(salt, hash)| (salt, hash.len()));
            let mut found = vec![0; length];
            let hash = |memory: &mut [Block]| {
                argon2.hash_password_into_with_memory(normalized.as_bytes(), salt, &mut found, memory)
            };
            shared.with_memory(argon2.params().block_count(), hash).map_err(failed)?;
            if let Some((_, expected)) = own {
                return Ok(found.ct_eq(expected.as_bytes()).into());
            }
            // An imported hash may be of the password as typed, without normalization, so try both forms.
            let forms = BTreeSet::from([normalized.as_str(), typed.expose()]);
            let hash = stored.and_then(|stored| StoredHash::parse(stored.expose()));
            Ok(hash.is_some_and(|hash| forms.into_iter().any(|form| hash.verify(form))))
        })
        .await
    }

    async fn run<T: Send + 'static>(&self, work: impl FnOnce(Argon2<'_>) -> Result<T> + Send + 'static) -> Result<T> {
        let parameters = Params::new(MEMORY_KIBIBYTES, PASSES, 1, None).map_err(failed)?;
        let permit = self.0.clone();
        let work = move || {
            let _permit = permit;
            work(Argon2::new(Algorithm::Argon2id, Version::V0x13, parameters))
        };
        tokio::task::spawn_blocking(work).await.map_err(failed)?
    }
}

fn failed(error: impl ToString) -> Refusal {
    Problem::Failed { cause: format!("password hashing failed: {}", error.to_string()) }.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn hashes_with_argon2id_and_verifies_any_normal_form() {
        let hasher = Hasher::new();
        let hash = hasher.hash(&"grüner Apfelbaum".to_owned().into()).await.unwrap();
        assert!(hash.expose().starts_with("$argon2id$v=19$m=19456,t=2,p=1$"));
        let permit = hasher.permit().await.unwrap();
        assert!(permit.verify(&"gru\u{308}ner Apfelbaum".to_owned().into(), Some(hash.clone())).await.unwrap());
        // While another slot is taken, each hash reuses the memory of the previous one.
        let other = hasher.0.permits.try_acquire();
        for (password, is_right) in [("gruner Apfelbaum", false), ("grüner Apfelbaum", true), ("", false)] {
            assert_eq!(permit.verify(&password.to_owned().into(), Some(hash.clone())).await.unwrap(), is_right);
        }
        assert!(!permit.verify(&Secret::default(), None).await.unwrap());
        drop(other);
        permit.verify(&Secret::default(), Some(hash)).await.unwrap();
        assert!(hasher.0.memory.lock().unwrap().is_empty());
    }
}
