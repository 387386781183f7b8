//! The first administrator's password, and resetting it from the command line.

use std::net::IpAddr;

use model::records::{Kind, Lmid, Secret};
use model::{Permission, Problem, Result};

use crate::runtime::{Operation, Service};
use crate::secrets::{digest, new_token};
use crate::sign_in::throttle::Throttle;

impl Service {
    pub async fn needs_first_password(&self) -> Result<bool> {
        Ok(self.view().await?.person(Lmid::FIRST_ADMINISTRATOR).is_ok_and(|entry| !entry.person.has_password))
    }

    /// Gives the first administrator a password, unless they have one.
    pub async fn set_first_password(&self, password: &Secret) -> Result {
        self.store_first_password(&self.node.hasher.hash(password).await?).await
    }

    pub(crate) async fn store_first_password(&self, hash: &Secret) -> Result {
        let lmid = Lmid::FIRST_ADMINISTRATOR;
        self.write_idempotent(Operation::on("session/set-up", Kind::Person, lmid), |transaction| {
            Problem::SetupLinkInvalid.when(transaction.person(lmid)?.person.has_password)?;
            transaction.set_password(lmid, hash.clone())
        })
        .await
    }

    /// Resets a super administrator's password, and returns their sign-in name.
    pub async fn reset_administrator(&self, password: &Secret) -> Result<String> {
        let hash = self.node.hasher.hash(password).await?;
        let name = self
            .write_once(Operation::new("reset-admin"), |transaction| transaction.reset_administrator(hash.clone()))
            .await?;
        let account = self.node.directory().await?.account(&name);
        Throttle::new(&self.node, [name.as_str()], account, IpAddr::from([0; 4])).count_success().await?;
        Ok(name)
    }

    /// Creates the token for a new set-up link. The previous link stops working.
    pub async fn new_setup_token(&self) -> Result<Secret> {
        self.view().await?.require(Permission::System)?;
        let token = new_token("");
        self.node.store.replace_setup_hash(&digest(token.expose())).await?;
        Ok(token)
    }
}
