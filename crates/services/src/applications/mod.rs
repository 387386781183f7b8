//! Searching, creating, updating and deleting applications.

use api::applications::*;
use api::{ById, New, Reason, Save};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Result};
use rules::View;

use crate::runtime::{Operation, Service};

#[async_trait]
impl Applications for Service {
    async fn search(&self, search: ApplicationSearch) -> Result<Page<ApplicationView>> {
        let view = self.reading_view_for(Permission::Applications).await?;
        let mut found = view.applications(&Terms::parse(&search.text)?)?;
        found.sort_by_cached_key(|application| fold(&application.details.name));
        match search.order {
            ApplicationOrder::Name => {}
            ApplicationOrder::TechnicalName => {
                found.sort_by_cached_key(|application| fold(&application.details.technical_name))
            }
            ApplicationOrder::Roles => found.sort_by_cached_key(|application| view.roles_of(application.id).count()),
            ApplicationOrder::Holders => found.sort_by_cached_key(|application| holder_count(&view, application)),
        }
        Ok(search.page(found).map(|application| self.application_view(&view, application)))
    }

    async fn get(&self, ById { id }: ById<ApplicationId>) -> Result<ApplicationView> {
        let view = self.reading_view_for(Permission::Applications).await?;
        Ok(self.application_view(&view, view.application(id)?))
    }

    async fn create(&self, New { details }: New<ApplicationDetails>) -> Result<ApplicationView> {
        self.write_idempotent(Operation::new("applications/create"), |transaction| {
            let id = transaction.create_application(details.clone())?;
            Ok(self.application_view(transaction, transaction.application(id)?))
        })
        .await
    }

    async fn update(
        &self,
        Save { id, version, details }: Save<ApplicationId, ApplicationDetails>,
    ) -> Result<ApplicationView> {
        self.write_idempotent(Operation::on("applications/update", Kind::Application, id), |transaction| {
            transaction.update_application(id, version, details.clone())?;
            Ok(self.application_view(transaction, transaction.application(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<ApplicationId>) -> Result {
        self.write_idempotent(Operation::on("applications/delete", Kind::Application, id), |transaction| {
            transaction.delete_application(id)
        })
        .await
    }
}

impl Service {
    fn application_view(&self, view: &View, application: &Application) -> ApplicationView {
        ApplicationView {
            id: application.id,
            version: application.version,
            details: application.details.clone(),
            roles: view.roles_of(application.id).count(),
            holders: holder_count(view, application),
            cannot_edit: Reason::against(view.may_manage(application), self.language),
            cannot_delete: Reason::against(view.may_delete(application), self.language),
        }
    }
}

fn holder_count(view: &View, application: &Application) -> usize {
    view.holder_count(view.roles_of(application.id).map(|role| role.id))
}
