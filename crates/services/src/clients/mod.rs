//! Managing OpenID Connect clients, their secrets, and the keys that sign tokens.

use api::clients::*;
use api::{ById, ExposedSecret, New, Nothing, Reason, Save};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Result};
use rules::View;

use crate::oidc_provider::SCOPES;
use crate::present;
use crate::runtime::{Operation, Service};
use crate::secrets::{digest, new_token, new_uuid};

#[async_trait]
impl Clients for Service {
    async fn search(&self, search: ClientSearch) -> Result<Page<ClientView>> {
        let view = self.reading_view_for(Permission::Clients).await?;
        let mut found = view.clients(&Terms::parse(&search.text)?)?;
        found.retain(|client| search.tenant.is_none() || client.details.tenant == search.tenant);
        found.sort_by_cached_key(|client| fold(&client.details.name));
        Ok(search.page(found).map(|client| self.client_view(&view, client)))
    }

    async fn get(&self, ById { id }: ById<ClientId>) -> Result<ClientView> {
        let view = self.reading_view().await?;
        Ok(self.client_view(&view, view.client(id)?))
    }

    async fn create(&self, New { details }: New<ClientDetails>) -> Result<ClientView> {
        self.write_idempotent(Operation::new("clients/create"), |transaction| {
            let id = transaction.create_client(new_uuid(), details.clone())?;
            Ok(self.client_view(transaction, transaction.client(id)?))
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<ClientId, ClientDetails>) -> Result<ClientView> {
        self.write_idempotent(Operation::on("clients/update", Kind::Client, id), |transaction| {
            if self.node.options.ldap.is_some() {
                transaction.may_widen_listing(&transaction.client(id)?.details, &details)?;
            }
            transaction.update_client(id, version, details.clone())?;
            Ok(self.client_view(transaction, transaction.client(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<ClientId>) -> Result {
        self.write_idempotent(Operation::on("clients/delete", Kind::Client, id), |transaction| {
            transaction.delete_client(id)
        })
        .await
    }

    async fn new_secret(&self, SecretOrder { id, overlap_hours }: SecretOrder) -> Result<ExposedSecret> {
        let (secret, operation) =
            (ExposedSecret(new_token("rolebook_client_")), Operation::on("clients/new-secret", Kind::Client, id));
        self.sealing_answer()
            .write_idempotent(operation, |transaction| {
                transaction.set_client_secret(id, digest(secret.expose()), overlap_hours).map(|()| secret.clone())
            })
            .await
    }

    async fn end_overlap(&self, ById { id }: ById<ClientId>) -> Result {
        let operation = Operation::on("clients/end-overlap", Kind::Client, id);
        self.write_idempotent(operation, |transaction| transaction.end_secret_overlap(id)).await
    }

    async fn create_machine(&self, ById { id }: ById<ClientId>) -> Result<ClientView> {
        self.write_idempotent(Operation::on("clients/create-machine", Kind::Client, id), |transaction| {
            transaction.create_machine(id, new_uuid())?;
            Ok(self.client_view(transaction, transaction.client(id)?))
        })
        .await
    }

    async fn preview(&self, ClaimsRequest { client, person }: ClaimsRequest) -> Result<ClaimsPreview> {
        let view = self.reading_view().await?;
        let (claims, admission) = view.previewed_claims(client, person)?;
        Ok(ClaimsPreview {
            claims: claims.for_scopes(&SCOPES).into(),
            cannot_sign_in: Reason::against(admission, self.language),
        })
    }

    async fn keys(&self, _: Nothing) -> Result<Vec<KeyRow>> {
        self.reading_view_for(Permission::System).await?;
        let row = |key: SigningKey| KeyRow {
            key_id: key.id().to_owned(),
            valid_from: key.valid_from,
            valid_until: key.valid_until,
        };
        Ok(self.node.published_keys().await?.into_iter().rev().map(row).collect())
    }

    async fn rotate_keys(&self, Rotation { withdraw }: Rotation) -> Result {
        self.rotate_now(withdraw).await
    }
}

impl Service {
    fn client_view(&self, view: &View, client: &Client) -> ClientView {
        ClientView {
            id: client.id,
            version: client.version,
            details: client.details.clone(),
            public_id: client.public_id.clone(),
            issuer: self.node.issuer(),
            has_secret: client.has_secret,
            tenant: client.details.tenant.and_then(|id| present::link(view, Kind::Tenant, id)),
            application: client.details.application.and_then(|id| present::link(view, Kind::Application, id)),
            previous_secret_until: client.previous_secret_until.filter(|end| view.now < *end),
            machine: view.machine_of(client),
            cannot_create_machine: Reason::against(view.may_create_machine(client), self.language),
            ldap: self
                .node
                .options
                .ldap
                .as_ref()
                .filter(|_| client.details.confidential)
                .map(|ldap| ldap.values_for(client)),
            cannot_rebind: Reason::against(view.may_rebind_client(), self.language),
            cannot_delete: Reason::against(view.may_delete(client), self.language),
        }
    }
}
