use api::clients::*;
use api::{ById, New, Nothing, Reason, Save};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Decision, Permission};
use rules::View;
use store::SigningKey;

use crate::oidc_provider::SCOPES;
use crate::present;
use crate::runtime::{Intent, Service};
use crate::secrets::{digest, new_token, new_uuid};

#[async_trait]
impl Clients for Service {
    async fn search(&self, search: ClientSearch) -> Decision<Page<ClientView>> {
        let view = self.view_for(Permission::Clients).await?;
        let mut found = view.clients(&Terms::parse(&search.text)?)?;
        found.retain(|client| search.tenant.is_none() || client.details.tenant == search.tenant);
        found.sort_by_cached_key(|client| fold(&client.details.name));
        Ok(search.page(found).map(|client| self.client_view(&view, client)))
    }

    async fn get(&self, ById { id }: ById<ClientId>) -> Decision<ClientView> {
        let view = self.view().await?;
        Ok(self.client_view(&view, view.client(id)?))
    }

    async fn create(&self, New { details }: New<ClientDetails>) -> Decision<ClientView> {
        self.write(Intent::new("clients/create"), |proposal| {
            let id = proposal.create_client(new_uuid(), details.clone())?;
            Ok(self.client_view(proposal, proposal.client(id)?))
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<ClientId, ClientDetails>) -> Decision<ClientView> {
        self.write(Intent::on("clients/update", Kind::Client, id), |proposal| {
            proposal.update_client(id, version, details.clone())?;
            Ok(self.client_view(proposal, proposal.client(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<ClientId>) -> Decision {
        self.write(Intent::on("clients/delete", Kind::Client, id), |proposal| proposal.delete_client(id)).await
    }

    async fn new_secret(&self, ById { id }: ById<ClientId>) -> Decision<Secret> {
        let (secret, intent) = (new_token("rolebook_client_"), Intent::on("clients/new-secret", Kind::Client, id));
        self.commit(intent, |proposal| proposal.set_client_secret(id, digest(secret.expose()))).await.map(|()| secret)
    }

    async fn preview(&self, ClaimsRequest { client, person }: ClaimsRequest) -> Decision<ClaimsPreview> {
        let view = self.view().await?;
        let (claims, admission) = view.previewed_claims(client, person)?;
        Ok(ClaimsPreview {
            claims: claims.for_scopes(&SCOPES).into(),
            cannot_sign_in: Reason::against(admission, self.language),
        })
    }

    async fn keys(&self, _: Nothing) -> Decision<Vec<KeyRow>> {
        self.view_for(Permission::System).await?;
        let row = |key: SigningKey| KeyRow {
            key_id: key.public.common.key_id.unwrap_or_default(),
            valid_from: key.valid_from,
            valid_until: key.valid_until,
        };
        Ok(self.node.published_keys().await?.into_iter().rev().map(row).collect())
    }

    async fn rotate_keys(&self, Rotation { withdraw }: Rotation) -> Decision {
        self.commit(Intent::new("clients/rotate-keys"), |proposal| proposal.require(Permission::System)).await?;
        self.rotate(self.node.store.key_ring().await?, withdraw).await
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
            cannot_rebind: Reason::against(view.may_rebind_client(), self.language),
            cannot_delete: Reason::against(view.may_delete_client(client), self.language),
        }
    }
}
