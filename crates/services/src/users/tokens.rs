//! Bearer tokens. A token acts as its holder, with whatever rights they have at the time.

use model::records::{Kind, Lmid, Secret, SourceKind};
use model::{Decision, Problem};

use crate::runtime::{Intent, Service};
use crate::secrets::{digest, new_bearer_token};

impl Service {
    pub async fn create_token(&self, sign_in_name: &str) -> Decision<Secret> {
        let lmid = self.holder(sign_in_name).await?;
        let token = new_bearer_token();
        self.write(Intent::on("token create", Kind::Person, lmid), |proposal| {
            proposal.create_token(lmid, digest(token.expose()))
        })
        .await?;
        Ok(token)
    }

    pub async fn revoke_tokens(&self, sign_in_name: &str) -> Decision {
        let lmid = self.holder(sign_in_name).await?;
        self.write(Intent::on("token revoke", Kind::Person, lmid), |proposal| proposal.revoke_tokens(lmid)).await
    }

    /// A source that does not exist is created for it.
    pub async fn create_source_token(&self, name: &str) -> Decision<Secret> {
        let token = new_bearer_token();
        self.commit(Intent::new("token create"), |proposal| {
            let source = proposal.ensure_source(name, SourceKind::Scim)?;
            proposal.create_source_token(source.id, digest(token.expose()))
        })
        .await?;
        Ok(token)
    }

    pub async fn revoke_source_tokens(&self, name: &str) -> Decision {
        let id = self.view().await?.source_named(name)?.id;
        let tokens = self.node.store.tokens_of_source(id).await?;
        self.commit(Intent::on("token revoke", Kind::Source, id), |proposal| {
            tokens.iter().try_for_each(|token| proposal.revoke_source_token(id, token.id.clone()))
        })
        .await
    }

    async fn holder(&self, sign_in_name: &str) -> Decision<Lmid> {
        let account = self.node.directory().await?.account(sign_in_name);
        account.ok_or_else(|| Problem::UnknownSignInName { name: sign_in_name.to_owned() }.into())
    }
}
