//! A person's own passkeys.

use api::passkeys::PasskeyAnswer;
use api::security::CredentialRow;
use model::Result;
use model::records::Lmid;
use store::StoredPasskey;

use crate::runtime::Service;

impl Service {
    pub(super) async fn passkey_rows(&self, lmid: Lmid) -> Result<Option<Vec<CredentialRow>>> {
        let row = |StoredPasskey { id, name, created_at, seen_at, .. }| CredentialRow {
            id,
            name,
            created_at,
            used_at: seen_at,
        };
        let rows: Vec<CredentialRow> = self.node.store.passkeys_of(lmid).await?.into_iter().map(row).collect();
        Ok(Some(rows).filter(|rows| self.node.has_passkeys() || !rows.is_empty()))
    }

    pub(super) async fn add_own_passkey(&self, answer: &PasskeyAnswer) -> Result {
        let (lmid, session) = (self.view().await?.own_account()?.person.lmid, self.own_session().await?);
        let passkey = self.node.new_passkey(lmid, answer, session.as_ref().map_or("", |it| &it.browser)).await;
        // A failure comes out inside the write, which first looks whether this repeats a call that has used the challenge.
        self.write_idempotent(self.own_operation("security/add-passkey"), |transaction| {
            transaction.add_own_passkey(passkey.clone()?, self.session.clone())
        })
        .await
    }
}
