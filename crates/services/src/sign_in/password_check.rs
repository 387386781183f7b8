//! Checking a password: against its stored hash, or by the directory of the person's source.

use model::records::{Lmid, Secret, Source};
use model::{Problem, Result};
use tokio::sync::OwnedSemaphorePermit;

use super::throttle::Throttle;
use crate::runtime::Node;
use crate::secrets::{HashPermit, is_own};

/// Holds one of a few slots. Check and count a guess while holding it, so that parallel guesses cannot all slip under
/// the limit. A slow directory takes no slot from those who have a hash.
pub(crate) enum PasswordCheck {
    Hash { account: Lmid, permit: HashPermit, stored: Option<Secret> },
    Directory { source: Box<Source>, key: String, _permit: OwnedSemaphorePermit },
}

impl PasswordCheck {
    pub async fn begin(node: &Node, account: Option<Lmid>) -> Result<Self> {
        let (directory, account) = (node.directory().await?, account.unwrap_or(Lmid(0)));
        let Some((source, key)) = directory.password_source(account, node.now()) else {
            let permit = node.hasher.permit().await?;
            return Ok(Self::Hash { account, permit, stored: node.store.password_hash(account).await? });
        };
        let _permit = node.directory_binds.clone().acquire_owned().await.map_err(|_| Problem::ServerFailed)?;
        Ok(Self::Directory { source: source.clone().into(), key: key.to_owned(), _permit })
    }

    pub async fn accepts(&self, node: &Node, password: &Secret, throttle: &Throttle<'_>) -> Result<bool> {
        let (source, key) = match self {
            Self::Hash { permit, stored, .. } => return permit.verify(password, stored.clone()).await,
            Self::Directory { source, key, .. } => (source, key),
        };
        // Take as long as for any other name.
        node.hasher.permit().await?.verify(password, None).await?;
        // Further guesses would lock the account in the directory too.
        if throttle.is_account_locked().await? {
            return Ok(false);
        }
        let checked =
            async { Result::<bool>::Ok(node.directory_source(source).await?.check_password(key, password).await?) };
        checked.await.map_err(|refusal| {
            tracing::warn!(source = %source.id, "a directory could not check a password: {refusal}");
            Problem::PasswordNotCheckable.into()
        })
    }

    pub fn is_by_directory(&self) -> bool {
        matches!(self, Self::Directory { .. })
    }

    /// The hash that accepted the password. An imported one is replaced with ours, now that the password is known.
    pub async fn upgraded_hash(&self, node: &Node, password: &Secret) -> Result<Option<Secret>> {
        let Self::Hash { account, permit, stored: Some(stored) } = self else { return Ok(None) };
        if is_own(stored) {
            return Ok(Some(stored.clone()));
        }
        let own = permit.hash(password).await?;
        node.store.replace_hash(*account, stored, &own).await?;
        Ok(Some(own))
    }
}
