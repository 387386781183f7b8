//! Browsing and managing the tree of corporations, companies and units.

mod moving;

use api::organizations::*;
use api::{ById, Reason, Save};
use async_trait::async_trait;
use model::Result;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use rules::View;
use rules::organizations::Appointment;

use crate::present;
use crate::runtime::{Operation, Service, run_to_its_end};

#[async_trait]
impl Organizations for Service {
    async fn search(&self, search: UnitSearch) -> Result<Page<UnitRow>> {
        let view = self.reading_view().await?;
        let mut units = view.units(&Terms::parse(&search.text)?)?;
        units.retain(|unit| {
            search.level.is_none_or(|level| unit.level == level)
                && search.tenant.is_none_or(|tenant| view.effective_tenant(unit) == Some(tenant))
                && search.locked.is_none_or(|locked| unit.counts_as_locked(view.now) == locked)
        });
        match search.order {
            UnitOrder::Name => {}
            UnitOrder::Id => units.sort_by_key(|unit| &unit.id),
            UnitOrder::Level => units.sort_by_key(|unit| unit.level),
            UnitOrder::Members => units.sort_by_cached_key(|unit| view.member_count(unit)),
        }
        Ok(search.page(units).map(|unit| present::unit_row(&view, unit)))
    }

    async fn children(&self, Branch { parent, offset, limit }: Branch) -> Result<Page<UnitRow>> {
        let view = self.reading_view().await?;
        let mut units = view.children(parent.as_ref())?;
        units.sort_by_cached_key(|unit| fold(&unit.details.name));
        Ok(Page::of(units, offset, limit).map(|unit| present::unit_row(&view, unit)))
    }

    async fn get(&self, ById { id }: ById<UnitId>) -> Result<UnitView> {
        // The form of a unit that the caller administers shows only what a save can reach.
        let view = self.view().await?;
        self.unit_view(&if view.unit(&id).is_ok() { view } else { view.for_reading() }, &id)
    }

    async fn administrators(&self, ById { id }: ById<UnitId>) -> Result<Vec<AdministratorRow>> {
        let view = self.reading_view().await?;
        let row = |Appointment { entry, assignment, role, state, at }: Appointment<'_>| {
            Some(AdministratorRow {
                person: present::person_link(&entry.person),
                role: present::link(&view, Kind::Role, role.id)?,
                unit: present::link(&view, Kind::Unit, &at.id),
                valid_until: assignment.details.valid_until,
                state,
            })
        };
        Ok(view.administrators_of(&id)?.into_iter().filter_map(row).collect())
    }

    async fn preview_partner(&self, PartnerChange { id, partner }: PartnerChange) -> Result<ReorganizationPreview> {
        self.preview_reorganization(id, move |trial, id| trial.set_partner(id, partner)).await
    }

    async fn set_partner(&self, PartnerChange { id, partner }: PartnerChange) -> Result {
        let operation = Operation::on("organizations/set-partner", Kind::Unit, &id);
        self.write_idempotent(operation, |transaction| transaction.set_partner(&id, partner.clone())).await
    }

    async fn propose_id(&self, placement: Placement) -> Result<ProposedId> {
        let view = self.view().await?;
        let pattern = view.may_create_unit(placement.level, placement.parent.as_ref())?.pattern;
        Ok(ProposedId { id: view.next_free_id(&pattern)?, pattern })
    }

    async fn create(&self, NewUnit { placement, details }: NewUnit) -> Result<UnitView> {
        self.write_idempotent(Operation::new("organizations/create"), |transaction| {
            let id = transaction.create_unit(placement.clone(), details.clone())?;
            self.unit_view(transaction, &id)
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<UnitId, UnitDetails>) -> Result<UnitView> {
        self.write_idempotent(Operation::on("organizations/update", Kind::Unit, &id), |transaction| {
            transaction.update_unit(&id, version, details.clone())?;
            self.unit_view(transaction, &id)
        })
        .await
    }

    async fn lock(&self, ById { id }: ById<UnitId>) -> Result {
        self.write_idempotent(Operation::on("organizations/lock", Kind::Unit, &id), |transaction| {
            transaction.set_locked(&id, true)
        })
        .await
    }

    async fn unlock(&self, ById { id }: ById<UnitId>) -> Result {
        self.write_idempotent(Operation::on("organizations/unlock", Kind::Unit, &id), |transaction| {
            transaction.set_locked(&id, false)
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<UnitId>) -> Result {
        self.write_idempotent(Operation::on("organizations/delete", Kind::Unit, &id), |transaction| {
            transaction.delete_unit(&id)
        })
        .await
    }

    async fn preview_move(&self, UnitMove { id, parent }: UnitMove) -> Result<ReorganizationPreview> {
        self.preview_reorganization(id, move |trial, id| trial.move_unit(id, &parent)).await
    }

    async fn move_unit(&self, UnitMove { id, parent }: UnitMove) -> Result {
        self.write_idempotent(Operation::on("organizations/move", Kind::Unit, &id), |transaction| {
            transaction.move_unit(&id, &parent)
        })
        .await
    }

    async fn preview_merge(&self, UnitMerge { id, into }: UnitMerge) -> Result<ReorganizationPreview> {
        self.preview_reorganization(id, move |trial, id| trial.merge_unit(id, &into, usize::MAX).map(drop)).await
    }

    async fn merge(&self, merge: UnitMerge) -> Result {
        let service = self.clone();
        run_to_its_end(async move { service.run_idempotent(service.merge_in_batches(merge)).await }).await
    }
}

impl Service {
    fn unit_view(&self, view: &View, id: &UnitId) -> Result<UnitView> {
        let unit = view.unit(id)?;
        let manager = unit.details.manager.filter(|manager| view.person(*manager).is_ok());
        let above = unit.parent.as_ref().and_then(|parent| view.partner_at(parent));
        let applied = |(catalogue, holder): (&Catalogue, &Unit)| AppliedCatalogue {
            id: catalogue.id,
            name: catalogue.details.name.clone(),
            catalogue_type: catalogue.details.catalogue_type,
            inherited: holder.id != unit.id,
            attached_to: present::link(view, Kind::Unit, &holder.id),
        };
        Ok(UnitView {
            unit: present::unit_row(view, unit),
            version: unit.version,
            details: UnitDetails { manager, ..unit.details.clone() },
            locked_by_hand: unit.locked,
            code: unit.code().map(str::to_owned),
            manager: manager.and_then(|manager| present::link(view, Kind::Person, manager)),
            manager_hidden: manager != unit.details.manager,
            tenant: view.effective_tenant(unit).and_then(|tenant| present::link(view, Kind::Tenant, tenant)),
            catalogues: view.catalogues_at(unit).into_iter().map(applied).collect(),
            held_to_catalogues: view.is_held_to_catalogues(unit),
            cannot_edit: Reason::against(view.may_manage(unit), self.language),
            cannot_appoint: Reason::against(view.may_appoint_for(unit), self.language),
            partner: unit.partner.clone(),
            partner_above: above.and_then(|partner| present::link(view, Kind::Unit, &partner.id)),
            cannot_set_partner: Reason::against(view.may_set_partner(unit), self.language),
            cannot_set_terms: Reason::against(view.may_set_terms(unit), self.language),
            cannot_move: Reason::against(view.may_move_away(unit), self.language),
            cannot_delete: Reason::against(view.may_delete(unit), self.language),
        })
    }
}
