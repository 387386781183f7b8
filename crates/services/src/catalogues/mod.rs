use api::catalogues::*;
use api::{ById, Reason, Save};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Decision, Permission};
use rules::View;
use rules::directory::Entry;

use crate::present;
use crate::runtime::{Intent, Service};

#[async_trait]
impl Catalogues for Service {
    async fn search(&self, search: CatalogueSearch) -> Decision<Page<CatalogueView>> {
        let view = self.view_for(Permission::Catalogues).await?;
        let mut found = view.catalogues(&Terms::parse(&search.text)?)?;
        found.retain(|catalogue| search.catalogue_type.is_none_or(|wanted| catalogue.details.catalogue_type == wanted));
        found.sort_by_cached_key(|catalogue| fold(&catalogue.details.name));
        Ok(search.page(found).map(|catalogue| self.catalogue_view(&view, catalogue)))
    }

    async fn get(&self, ById { id }: ById<CatalogueId>) -> Decision<CatalogueView> {
        let view = self.view().await?;
        Ok(self.catalogue_view(&view, view.catalogue(id)?))
    }

    async fn create(&self, NewCatalogue { details, unit }: NewCatalogue) -> Decision<CatalogueView> {
        self.write(Intent::new("catalogues/create"), |proposal| {
            let id = proposal.create_catalogue(details.clone())?;
            unit.iter().try_for_each(|unit| proposal.attach(id, unit))?;
            Ok(self.catalogue_view(proposal, proposal.catalogue(id)?))
        })
        .await
    }

    async fn update(
        &self,
        Save { id, version, details }: Save<CatalogueId, CatalogueDetails>,
    ) -> Decision<CatalogueView> {
        self.write(Intent::on("catalogues/update", Kind::Catalogue, id), |proposal| {
            proposal.update_catalogue(id, version, details.clone())?;
            Ok(self.catalogue_view(proposal, proposal.catalogue(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<CatalogueId>) -> Decision {
        self.write(Intent::on("catalogues/delete", Kind::Catalogue, id), |proposal| proposal.delete_catalogue(id)).await
    }

    async fn attach(&self, Attachment { catalogue, unit }: Attachment) -> Decision {
        self.write(Intent::on("catalogues/attach", Kind::Unit, &unit), |proposal| proposal.attach(catalogue, &unit))
            .await
    }

    async fn detach(&self, Attachment { catalogue, unit }: Attachment) -> Decision {
        self.write(Intent::on("catalogues/detach", Kind::Unit, &unit), |proposal| proposal.detach(catalogue, &unit))
            .await
    }

    async fn grantees(&self, search: GranteeSearch) -> Decision<Page<Grantee>> {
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
            cannot_delete: Reason::against(view.may_delete_catalogue(catalogue), self.language),
        }
    }

    fn grantee(&self, view: &View, entry: &Entry) -> Grantee {
        let held =
            view.assignments(entry).filter(|(_, role, force)| *force == Force::InForce && view.assigns(entry, role));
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
