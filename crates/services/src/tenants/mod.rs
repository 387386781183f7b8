//! Searching, creating, updating and deleting tenants.

mod logos;

use api::tenants::*;
use api::{ById, New, Reason, Save};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Result};
use rules::View;

use crate::runtime::{Operation, Service};

#[async_trait]
impl Tenants for Service {
    async fn search(&self, search: TenantSearch) -> Result<Page<TenantView>> {
        let view = self.reading_view_for(Permission::System).await?;
        let mut found = view.tenants(&Terms::parse(&search.text)?)?;
        found.sort_by_cached_key(|tenant| fold(&tenant.details.name));
        Ok(search.page(found).map(|tenant| self.tenant_view(&view, tenant)))
    }

    async fn get(&self, ById { id }: ById<TenantId>) -> Result<TenantView> {
        let view = self.reading_view_for(Permission::System).await?;
        Ok(self.tenant_view(&view, view.tenant(id)?))
    }

    async fn create(&self, New { details }: New<TenantDetails>) -> Result<TenantView> {
        self.write_idempotent(Operation::new("tenants/create"), |transaction| {
            let id = transaction.create_tenant(details.clone())?;
            Ok(self.tenant_view(transaction, transaction.tenant(id)?))
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<TenantId, TenantDetails>) -> Result<TenantView> {
        self.write_idempotent(Operation::on("tenants/update", Kind::Tenant, id), |transaction| {
            transaction.update_tenant(id, version, details.clone())?;
            Ok(self.tenant_view(transaction, transaction.tenant(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<TenantId>) -> Result {
        self.write_idempotent(Operation::on("tenants/delete", Kind::Tenant, id), |transaction| {
            transaction.delete_tenant(id)
        })
        .await
    }

    async fn set_logo(&self, LogoChange { id, logo }: LogoChange) -> Result {
        self.write_idempotent(Operation::on("tenants/set-logo", Kind::Tenant, id), |transaction| {
            transaction.require(Permission::System)?;
            transaction.set_logo(id, logo.as_deref().map(logos::checked).transpose()?)
        })
        .await
    }
}

impl Service {
    fn tenant_view(&self, view: &View, tenant: &Tenant) -> TenantView {
        let cannot_delete = Reason::against(view.may_delete(tenant), self.language);
        TenantView {
            id: tenant.id,
            version: tenant.version,
            details: tenant.details.clone(),
            logo: logos::path(tenant),
            cannot_delete,
        }
    }
}
