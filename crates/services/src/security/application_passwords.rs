//! The passwords that a person makes for programs that sign in by LDAP.

use api::ExposedSecret;
use api::security::{CredentialRow, NamedOrder};
use model::records::{CredentialName, Lmid, TOKEN_COUNT_LIMIT};
use model::{Problem, Result};
use store::ApplicationPassword;

use crate::runtime::Service;
use crate::secrets::{digest, public_id, random_password};

impl Service {
    pub(super) async fn application_password_rows(&self, lmid: Lmid) -> Result<Option<Vec<CredentialRow>>> {
        let row = |ApplicationPassword { id, name, created_at, .. }| CredentialRow {
            id: public_id(&id),
            name,
            created_at,
            used_at: None,
        };
        let rows: Vec<CredentialRow> =
            self.node.store.application_passwords_of(lmid).await?.into_iter().map(row).collect();
        Ok(Some(rows).filter(|rows| self.node.options.ldap.is_some() || !rows.is_empty()))
    }

    pub(super) async fn add_application_password(
        &self,
        NamedOrder { current_password, name }: NamedOrder,
    ) -> Result<ExposedSecret> {
        let operation = self.confirm_for_profile("security/create-application-password", &current_password).await?;
        Problem::LdapIsOff.when(self.node.options.ldap.is_none())?;
        let count = self.node.store.application_passwords_of(self.own_lmid().await?).await?.len();
        Problem::TooMany { limit: TOKEN_COUNT_LIMIT }.when(count >= TOKEN_COUNT_LIMIT)?;
        let (password, name) = (ExposedSecret(random_password()), CredentialName { name });
        self.sealing_answer()
            .write_idempotent(operation, |transaction| {
                transaction
                    .create_own_application_password(digest(password.expose()), name.clone())
                    .map(|()| password.clone())
            })
            .await
    }

    pub(super) async fn remove_application_password(&self, id: &str) -> Result {
        let all = self.node.store.application_passwords_of(self.own_lmid().await?).await?;
        let hash = all.into_iter().map(|it| it.id).find(|hash| public_id(hash) == id).ok_or(Problem::NotFound)?;
        let operation = self.own_operation("security/revoke-application-password");
        self.write_idempotent(operation, |transaction| transaction.revoke_own_application_password(hash.clone())).await
    }
}
