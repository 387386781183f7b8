//! Bearer tokens. A token acts as its holder, with whatever rights they have at the time.

use model::records::{Kind, Lmid, Secret, SourceKind};
use model::{Problem, Result};

use crate::runtime::{Operation, Service};
use crate::secrets::{digest, new_bearer_token};

impl Service {
    pub async fn create_token(&self, sign_in_name: &str, token_name: &str) -> Result<Secret> {
        let lmid = self.holder(sign_in_name).await?;
        let token = new_bearer_token();
        self.write_idempotent(Operation::on("token create", Kind::Person, lmid), |transaction| {
            transaction.create_token(lmid, digest(token.expose()), token_name)
        })
        .await?;
        Ok(token)
    }

    pub async fn revoke_tokens(&self, sign_in_name: &str) -> Result {
        let lmid = self.holder(sign_in_name).await?;
        self.write_idempotent(Operation::on("token revoke", Kind::Person, lmid), |transaction| {
            transaction.revoke_tokens(lmid)
        })
        .await
    }

    /// Creates a SCIM token for a source. The source is created if it does not exist.
    pub async fn create_source_token(&self, name: &str, token_name: &str) -> Result<Secret> {
        let token = new_bearer_token();
        self.write_once(Operation::new("token create"), |transaction| {
            let source = transaction.ensure_source(name, SourceKind::Scim)?;
            transaction.create_source_token(source.id, digest(token.expose()), token_name)
        })
        .await?;
        Ok(token)
    }

    pub async fn revoke_source_tokens(&self, name: &str) -> Result {
        let id = self.view().await?.source_named(name)?.id;
        let tokens = self.node.store.tokens_of_source(id).await?;
        self.write_once(Operation::on("token revoke", Kind::Source, id), |transaction| {
            tokens.iter().try_for_each(|token| transaction.revoke_source_token(id, token.id.clone()))
        })
        .await
    }

    async fn holder(&self, sign_in_name: &str) -> Result<Lmid> {
        let account = self.node.directory().await?.account(sign_in_name);
        account.ok_or_else(|| Problem::UnknownSignInName { name: sign_in_name.to_owned() }.into())
    }
}
