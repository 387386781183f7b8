//! Managing role catalogues, attaching them to units, and listing the people to whom an assigner can grant roles.

use api::catalogues::*;
use api::{ById, Reason, Save};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Result};
use rules::View;
use rules::directory::Entry;

use crate::present;
use crate::runtime::{Operation, Service};

#[async_trait]
impl Catalogues for Service {
    async fn search(&self, search: CatalogueSearch) -> Result<Page<CatalogueView>> {
        let view = self.reading_view_for(Permission::Catalogues).await?;
        let mut found = view.catalogues(&Terms::parse(&search.text)?)?;
        found.retain(|catalogue| search.catalogue_type.is_none_or(|wanted| catalogue.details.catalogue_type == wanted));
        found.sort_by_cached_key(|catalogue| fold(&catalogue.details.name));
        Ok(search.page(found).map(|catalogue| self.catalogue_view(&view, catalogue)))
    }

    async fn get(&self, ById { id }: ById<CatalogueId>) -> Result<CatalogueView> {
        let view = self.reading_view().await?;
        Ok(self.catalogue_view(&view, view.catalogue(id)?))
    }

    async fn create(&self, NewCatalogue { details, unit }: NewCatalogue) -> Result<CatalogueView> {
        self.write_idempotent(Operation::new("catalogues/create"), |transaction| {
            let id = transaction.create_catalogue(details.clone())?;
            unit.iter().try_for_each(|unit| transaction.attach(id, unit))?;
            Ok(self.catalogue_view(transaction, transaction.catalogue(id)?))
        })
        .await
    }

    async fn update(
        &self,
        Save { id, version, details }: Save<CatalogueId, api::catalogues::CatalogueEdit>,
    ) -> Result<CatalogueView> {
        self.write_idempotent(Operation::on("catalogues/update", Kind::Catalogue, id), |transaction| {
            transaction.update_catalogue(id, version, details.onto(&transaction.catalogue(id)?.details))?;
            Ok(self.catalogue_view(transaction, transaction.catalogue(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<CatalogueId>) -> Result {
        self.write_idempotent(Operation::on("catalogues/delete", Kind::Catalogue, id), |transaction| {
            transaction.delete_catalogue(id)
        })
        .await
    }

    async fn attach(&self, Attachment { catalogue, unit }: Attachment) -> Result {
        self.write_idempotent(Operation::on("catalogues/attach", Kind::Unit, &unit), |transaction| {
            transaction.attach(catalogue, &unit)
        })
        .await
    }

    async fn detach(&self, Attachment { catalogue, unit }: Attachment) -> Result {
        self.write_idempotent(Operation::on("catalogues/detach", Kind::Unit, &unit), |transaction| {
            transaction.detach(catalogue, &unit)
        })
        .await
    }

    async fn grantees(&self, search: GranteeSearch) -> Result<Page<Grantee>> {
        let view = self.view().await?;
        Ok(search.page(view.grantees(&Terms::parse(&search.text)?)?).map(|entry| self.grantee(&view, entry)))
    }
}

impl Service {
    fn catalogue_view(&self, view: &View, catalogue: &Catalogue) -> CatalogueView {
        let mut details = catalogue.details.clone();
        for roles in [&mut details.roles, &mut details.self_service, &mut details.on_request] {
            roles.retain(|role| view.role(*role).is_ok());
        }
        let attached = |unit: &Unit| AttachedUnit {
            unit: present::unit_link(unit),
            path: view.ancestors(unit).into_iter().map(present::unit_link).collect(),
        };
        CatalogueView {
            id: catalogue.id,
            version: catalogue.version,
            details,
            units: view.attached_to(catalogue).into_iter().map(attached).collect(),
            cannot_delete: Reason::against(view.may_delete(catalogue), self.language),
        }
    }

    fn grantee(&self, view: &View, entry: &Entry) -> Grantee {
        let held = view.assignments(entry).filter(|(_, role, state)| {
            *state == AssignmentState::InForce && view.may_assign_from_catalogue(entry, role)
        });
        let mut roles: Vec<String> = held.map(|(_, role, _)| role.details.name.clone()).collect();
        roles.sort();
        roles.dedup();
        Grantee {
            lmid: entry.person.lmid,
            name: entry.person.details.display_name(),
            sign_in_name: entry.person.details.sign_in_name().to_owned(),
            units: view.assigned_units(&entry.person).map(|unit| unit.details.name.clone()).collect(),
            roles,
            cannot_grant: Reason::against(view.may_assign_to(entry), self.language),
        }
    }
}
