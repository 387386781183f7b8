//! Administering people: their details, status, credentials and memberships.

mod purging;
mod tokens;
mod views;

use api::users::*;
use api::{ById, Csv, Save, WithReason};
use async_trait::async_trait;
use model::Problem;
use model::paging::Page;
use model::query::Purpose;
use model::records::*;
use model::search::Terms;
use model::{Permission, Result};
use rules::View;
use rules::directory::Entry;
use rules::users::{NewPerson, PeopleFilter};

use crate::export;
use crate::runtime::{Operation, Service};
use crate::secrets::new_uuid;
use crate::sign_in::throttle::Rate;

#[async_trait]
impl Users for Service {
    async fn search(&self, search: UserSearch) -> Result<Page<UserRow>> {
        let view = self.ready_for_query(self.reading_view().await?, &search.query).await?;
        let filter = filter_of(&view, &search)?;
        let is_indexed = filter.is_indexed(search.order);
        let page = move || {
            Ok(search.page(view.people(&filter, search.order)?).map(|entry| views::row(&view, entry, filter.role)))
        };
        if is_indexed { page() } else { self.node.scan(page).await }
    }

    async fn export(&self, search: UserSearch) -> Result<Csv> {
        let view = self.ready_for_query(self.reading_view().await?, &search.query).await?;
        let mut people = found(&view, &search)?;
        if search.descending {
            people.reverse();
        }
        let csv = export::users_download(&view, people)?;
        self.record_export("users", &csv).await.map(|()| csv)
    }

    async fn get(&self, ById { id }: ById<Lmid>) -> Result<UserView> {
        // The form of someone whom the caller administers shows only what a save can reach.
        let view = self.view().await?;
        self.user_view(&if view.person(id).is_ok() { view } else { view.for_reading() }, id)
    }

    async fn create(&self, new: NewUser) -> Result<UserView> {
        let NewUser { details, units, password, must_change, invite, source, key } = new;
        let password_hash = match &password {
            Some(password) => Some(self.node.hasher.hash_chosen(password).await?),
            None => None,
        };
        let new = NewPerson { uuid: new_uuid(), details, units, password_hash, machine_of: None };
        self.choosing(password.as_deref())
            .write_idempotent(Operation::new("users/create"), |transaction| {
                let lmid = transaction.create_person(new.clone())?;
                if let Some(source) = source.filter(|source| *source != SourceId::REGISTRATION) {
                    transaction.add_source(lmid, source, key.clone())?;
                }
                if must_change && new.password_hash.is_some() {
                    transaction.demand_new_password(lmid)?;
                }
                if invite && new.password_hash.is_none() && !new.details.email.trim().is_empty() {
                    transaction.invite(lmid).map_err(|refusal| refusal.at("invite"))?;
                }
                self.user_view(transaction, lmid)
            })
            .await
    }

    async fn update(&self, Save { id, version, details }: Save<Lmid, PersonEdit>) -> Result<UserView> {
        self.write_idempotent(Operation::on("users/update", Kind::Person, id), |transaction| {
            let details = details.onto(&transaction.person(id)?.person.details);
            transaction.update_person(id, version, details)?;
            self.user_view(transaction, id)
        })
        .await
    }

    async fn disable(&self, WithReason { id, reason }: WithReason<Lmid>) -> Result {
        self.write_with_reason(Operation::on("users/disable", Kind::Person, id), reason, |transaction| {
            transaction.set_enabled(id, false)
        })
        .await
    }

    async fn enable(&self, WithReason { id, reason }: WithReason<Lmid>) -> Result {
        self.write_with_reason(Operation::on("users/enable", Kind::Person, id), reason, |transaction| {
            transaction.set_enabled(id, true)
        })
        .await
    }

    async fn set_password(&self, NewPassword { id, password, must_change }: NewPassword) -> Result {
        let hash = self.node.hasher.hash_chosen(&password).await?;
        self.choosing(Some(&password))
            .write_idempotent(Operation::on("users/set-password", Kind::Person, id), |transaction| {
                transaction.set_password(id, hash.clone())?;
                if must_change { transaction.demand_new_password(id) } else { Ok(()) }
            })
            .await?;
        self.node.lift_lock_out(&self.view().await?.person(id)?.person).await
    }

    async fn invite(&self, ById { id }: ById<Lmid>) -> Result {
        let view = self.view().await?;
        if view.person_to_help(id).is_ok_and(|entry| view.may_invite(entry).is_ok()) {
            self.node.within_rate(Rate::MailsToOne, &id.to_string()).await?;
        }
        self.write_idempotent(Operation::on("users/invite", Kind::Person, id), |transaction| transaction.invite(id))
            .await
    }

    async fn clear_second_factor(&self, ById { id }: ById<Lmid>) -> Result {
        self.write_idempotent(Operation::on("users/clear-second-factor", Kind::Person, id), |transaction| {
            transaction.clear_second_factor(id)
        })
        .await
    }

    async fn link(&self, AccountLink { id, subject }: AccountLink) -> Result {
        self.write_idempotent(Operation::on("users/link", Kind::Person, id), |transaction| {
            transaction.require(Permission::SetPassword)?;
            let provider = &self.node.options.login_provider.as_ref().ok_or(Problem::NoProvider)?.provider;
            transaction.link(id, LinkedAccount { issuer: provider.issuer.clone(), subject: subject.clone() })
        })
        .await
    }

    async fn unlink(&self, ById { id }: ById<Lmid>) -> Result {
        self.write_idempotent(Operation::on("users/unlink", Kind::Person, id), |transaction| transaction.unlink(id))
            .await
    }

    async fn merge(&self, Merge { id, duplicate }: Merge) -> Result {
        self.write_idempotent(Operation::on("users/merge", Kind::Person, id), |transaction| {
            transaction.merge(id, duplicate)
        })
        .await
    }

    async fn add_source(&self, SourceOfPerson { id, source, key }: SourceOfPerson) -> Result {
        self.write_idempotent(Operation::on("users/add-source", Kind::Person, id), |transaction| {
            transaction.add_source(id, source, key.clone())
        })
        .await
    }

    async fn purge_extension(&self, ExtensionName { name }: ExtensionName) -> Result<usize> {
        self.run_idempotent(self.clone().with_idempotency(None).purge(name)).await
    }

    async fn erase(&self, ById { id }: ById<Lmid>) -> Result {
        let erased = self.view().await?.with_merged(id);
        self.write_idempotent(Operation::on("users/erase", Kind::Person, id), |transaction| transaction.erase(id))
            .await?;
        // If these fail, jobs try again and show the failure on the status page.
        for lmid in erased {
            self.node.store.finish_erasure(lmid, &self.node.history_index).await.ok();
        }
        self.node.remove_files_of_erased(&self.view().await?).ok();
        Ok(())
    }

    async fn decline_erasure(&self, WithReason { id, reason }: WithReason<Lmid>) -> Result {
        let operation = Operation::on("users/decline-erasure", Kind::Person, id);
        self.write_with_reason(operation, reason.clone(), |transaction| transaction.decline_erasure(id, reason.trim()))
            .await
    }

    async fn hold(&self, WithReason { id, reason }: WithReason<Lmid>) -> Result {
        let operation = Operation::on("users/hold", Kind::Person, id);
        self.write_with_reason(operation, reason, |transaction| transaction.set_hold(id, true)).await
    }

    async fn lift_hold(&self, WithReason { id, reason }: WithReason<Lmid>) -> Result {
        let operation = Operation::on("users/lift-hold", Kind::Person, id);
        self.write_with_reason(operation, reason, |transaction| transaction.set_hold(id, false)).await
    }

    async fn add_membership(&self, Membership { person, unit }: Membership) -> Result {
        self.write_idempotent(Operation::on("users/add-membership", Kind::Person, person), |transaction| {
            transaction.add_member(person, &unit)
        })
        .await
    }

    async fn remove_membership(&self, Membership { person, unit }: Membership) -> Result {
        self.write_idempotent(Operation::on("users/remove-membership", Kind::Person, person), |transaction| {
            transaction.remove_member(person, &unit)
        })
        .await
    }

    async fn move_person(&self, PersonMove { id, from, to }: PersonMove) -> Result {
        self.write_idempotent(Operation::on("users/move", Kind::Person, id), |transaction| {
            transaction.move_person(id, from.as_ref(), &to)
        })
        .await
    }

    async fn decide_roles(&self, RoleDecisions { id, keep, withdraw }: RoleDecisions) -> Result {
        self.write_idempotent(Operation::on("users/decide-roles", Kind::Person, id), |transaction| {
            transaction.decide_roles(id, &keep, &withdraw)
        })
        .await
    }

    async fn set_override(&self, NewOverride { id, details, replaces }: NewOverride) -> Result {
        self.write_idempotent(Operation::on("users/set-override", Kind::Person, id), |transaction| {
            let present = transaction.person(id)?.person.override_on(transaction.today());
            model::Problem::StaleVersion.when(present != replaces.as_ref())?;
            transaction.set_override(id, Some(details.clone()))
        })
        .await
    }

    async fn end_override(&self, ById { id }: ById<Lmid>) -> Result {
        self.write_idempotent(Operation::on("users/end-override", Kind::Person, id), |transaction| {
            transaction.set_override(id, None)
        })
        .await
    }
}

pub(crate) fn found<'a>(view: &'a View, search: &UserSearch) -> Result<Vec<&'a Entry>> {
    view.people(&filter_of(view, search)?, search.order)
}

fn filter_of(view: &View, search: &UserSearch) -> Result<PeopleFilter> {
    view.require_reading(Permission::People)?;
    Ok(PeopleFilter {
        terms: Terms::parse(&search.text)?,
        status: search.status,
        inactive_reason: search.inactive_reason,
        manager: search.manager,
        unit: search.unit.clone(),
        sub_units: search.sub_units,
        without_unit: search.without_unit,
        ended: search.ended,
        role: search.role,
        application: search.application,
        business_role: search.business_role,
        tenant: search.tenant,
        source: search.source,
        attention: search.attention,
        query: view.query(&search.query, Purpose::Search, "").map_err(|refusal| refusal.at("query"))?,
    })
}
