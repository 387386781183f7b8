//! Searching, creating, updating and deleting roles.

use api::roles::*;
use api::{ById, New, Reason, Save};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Result};
use rules::View;
use rules::roles::RoleFilter;

use crate::present;
use crate::runtime::{Operation, Service};

#[async_trait]
impl Roles for Service {
    async fn search(&self, search: RoleSearch) -> Result<Page<RoleRow>> {
        let view = self.reading_view_for(Permission::Roles).await?;
        let mut roles = view.roles(&RoleFilter {
            terms: Terms::parse(&search.text)?,
            application: search.application,
            active: search.active,
        })?;
        roles.sort_by_cached_key(|role| fold(role.name(view.language)));
        match search.order {
            RoleOrder::Name => {}
            RoleOrder::TechnicalName => roles.sort_by_cached_key(|role| fold(&role.details.technical_name)),
            RoleOrder::Application => roles.sort_by_cached_key(|role| {
                view.application_of(role).map(|application| fold(&application.details.name))
            }),
            RoleOrder::Class => roles.sort_by_key(|role| role.details.class),
            RoleOrder::Holders => roles.sort_by_cached_key(|role| view.holder_count([role.id])),
        }
        Ok(search
            .page(roles)
            .map(|role| RoleRow { role: present::role_summary(&view, role), holders: view.holder_count([role.id]) }))
    }

    async fn get(&self, ById { id }: ById<RoleId>) -> Result<RoleView> {
        self.role_view(&self.reading_view_for(Permission::Roles).await?, id)
    }

    async fn create(&self, New { details }: New<RoleDetails>) -> Result<RoleView> {
        self.write_idempotent(Operation::new("roles/create"), |transaction| {
            let id = transaction.create_role(details.clone())?;
            self.role_view(transaction, id)
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<RoleId, RoleDetails>) -> Result<RoleView> {
        self.write_idempotent(Operation::on("roles/update", Kind::Role, id), |transaction| {
            transaction.update_role(id, version, details.clone())?;
            self.role_view(transaction, id)
        })
        .await
    }

    async fn preview(&self, Save { id, version, details }: Save<RoleId, RoleDetails>) -> Result<Vec<RoleLoss>> {
        let before = self.view().await?;
        let losses = move || {
            let mut after = rules::Transaction::new(before.clone());
            after.update_role(id, version, details)?;
            let loss =
                |(role, people): (&Role, usize)| RoleLoss { role: role.name(before.language).to_owned(), people };
            Ok(before.losses_of_holders(id, &after).into_iter().map(loss).collect())
        };
        self.node.scan(losses).await
    }

    async fn delete(&self, ById { id }: ById<RoleId>) -> Result {
        self.write_idempotent(Operation::on("roles/delete", Kind::Role, id), |transaction| transaction.delete_role(id))
            .await
    }
}

impl Service {
    fn role_view(&self, view: &View, id: RoleId) -> Result<RoleView> {
        let role = view.role(id)?;
        Ok(RoleView {
            role: present::role_summary(view, role),
            version: role.version,
            holders: view.holder_count([id]),
            excluded_by: view
                .roles_excluding(role)
                .iter()
                .filter_map(|other| present::link(view, Kind::Role, other.id))
                .collect(),
            cannot_edit: Reason::against(view.may_manage(role), self.language),
            cannot_redefine: Reason::against(view.may_redefine_role(role), self.language),
            cannot_segregate: Reason::against(view.may_segregate(role), self.language),
            cannot_delete: Reason::against(view.may_delete(role), self.language),
        })
    }
}
