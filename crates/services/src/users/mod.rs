//! Administering people: their details, status, credentials and memberships.

mod purging;
mod tokens;

use api::users::*;
use api::{ById, Csv, Reason, Save};
use async_trait::async_trait;
use model::Problem;
use model::paging::Page;
use model::query::Purpose;
use model::records::*;
use model::search::Terms;
use model::{Permission, Result};
use rules::View;
use rules::business_roles::Blocked;
use rules::directory::Entry;
use rules::users::{NewPerson, PeopleFilter};

use crate::runtime::{Operation, Service};
use crate::secrets::new_uuid;
use crate::sign_in::throttle::Rate;
use crate::{export, present};

#[async_trait]
impl Users for Service {
    async fn search(&self, search: UserSearch) -> Result<Page<UserRow>> {
        let view = self.view().await?;
        let filter = filter_of(&view, &search)?;
        let is_indexed = filter.is_indexed(search.order);
        let page =
            move || Ok(search.page(view.people(&filter, search.order)?).map(|entry| row(&view, entry, filter.role)));
        if is_indexed { page() } else { self.node.scan(page).await }
    }

    async fn export(&self, search: UserSearch) -> Result<Csv> {
        let view = self.view().await?;
        let mut people = found(&view, &search)?;
        if search.descending {
            people.reverse();
        }
        let csv = export::users_download(&view, people)?;
        self.record_export("users", &csv).await.map(|()| csv)
    }

    async fn get(&self, ById { id }: ById<Lmid>) -> Result<UserView> {
        self.user_view(&self.view().await?, id)
    }

    async fn create(&self, NewUser { details, units, password, invite, source, key }: NewUser) -> Result<UserView> {
        let password_hash = match password {
            Some(password) => Some(self.node.hasher.hash_chosen(&password).await?),
            None => None,
        };
        let new = NewPerson { uuid: new_uuid(), details, units, password_hash };
        self.write_idempotent(Operation::new("users/create"), |transaction| {
            let lmid = transaction.create_person(new.clone())?;
            if let Some(source) = source.filter(|source| *source != SourceId::REGISTRATION) {
                transaction.add_source(lmid, source, key.clone())?;
            }
            if invite && new.password_hash.is_none() && !new.details.email.trim().is_empty() {
                transaction.invite(lmid).map_err(|refusal| refusal.at("invite"))?;
            }
            self.user_view(transaction, lmid)
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<Lmid, PersonDetails>) -> Result<UserView> {
        self.write_idempotent(Operation::on("users/update", Kind::Person, id), |transaction| {
            transaction.update_person(id, version, details.clone())?;
            self.user_view(transaction, id)
        })
        .await
    }

    async fn disable(&self, ById { id }: ById<Lmid>) -> Result {
        self.write_idempotent(Operation::on("users/disable", Kind::Person, id), |transaction| {
            transaction.set_enabled(id, false)
        })
        .await
    }

    async fn enable(&self, ById { id }: ById<Lmid>) -> Result {
        self.write_idempotent(Operation::on("users/enable", Kind::Person, id), |transaction| {
            transaction.set_enabled(id, true)
        })
        .await
    }

    async fn set_password(&self, NewPassword { id, password }: NewPassword) -> Result {
        let hash = self.node.hasher.hash_chosen(&password).await?;
        self.write_idempotent(Operation::on("users/set-password", Kind::Person, id), |transaction| {
            transaction.set_password(id, hash.clone())
        })
        .await?;
        self.node.lift_lock_out(&self.view().await?.person(id)?.person).await
    }

    async fn invite(&self, ById { id }: ById<Lmid>) -> Result {
        let view = self.view().await?;
        if view.person(id).is_ok_and(|entry| view.may_invite(entry).is_ok()) {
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
            self.node.store.finish_erasure(lmid).await.ok();
        }
        self.node.remove_files_of_erased(&self.view().await?).ok();
        Ok(())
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
}

impl Service {
    fn user_view(&self, view: &View, lmid: Lmid) -> Result<UserView> {
        let entry = view.person(lmid)?;
        let person = &entry.person;
        let mut assignments: Vec<_> = view
            .assignments(entry)
            .map(|(assignment, role, state)| self.assignment_view(view, entry, assignment, role, state))
            .collect();
        assignments.sort_by_key(|assignment| (!assignment.role.details.tag, assignment.superseded));
        let business_role = |id: BusinessRoleId| present::link(view, Kind::BusinessRole, id);
        let manual_grant = |grant: &ManualGrant| {
            Some(ManualGrantView {
                id: grant.business_role,
                name: business_role(grant.business_role)?.name,
                valid_from: grant.valid_from,
                valid_until: grant.valid_until,
                granted_by: present::origin(view, grant.granted_by),
                cannot_withdraw: Reason::against(
                    view.may_withdraw_business_role(entry, grant.business_role),
                    self.language,
                ),
            })
        };
        let blocked = |blocked: Blocked<'_>| BlockedRole {
            role: present::role_summary(view, blocked.role),
            business_role: business_role(blocked.business_role),
            reason: Reason::of(&blocked.reason, self.language),
        };
        Ok(UserView {
            lmid,
            uuid: person.uuid.clone(),
            version: person.version,
            name: person.details.display_name(),
            details: person.details.clone(),
            status: person.status,
            security_class: view.standing(entry).class,
            source: view.name_of(&Key::new(Kind::Source, person.source)).unwrap_or_default(),
            source_fields: person.source_fields().cloned().collect(),
            sources: person.source_links().map(|(source, link)| source_of_person(view, source, link)).collect(),
            has_password: person.has_password,
            has_second_factor: person.has_second_factor,
            link: person.link.clone(),
            policy_accepted_at: person.policy_accepted_at,
            erasure_requested_at: person.erasure_requested_at,
            cannot_invite: Reason::against(view.may_invite(entry), self.language),
            cannot_erase: Reason::against(view.may_delete(entry), self.language),
            tenant: person.details.tenant.and_then(|tenant| present::link(view, Kind::Tenant, tenant)),
            units: view.memberships(person).map(|unit| present::unit_row(view, unit)).collect(),
            assignments,
            business_roles: person.business_roles.iter().filter_map(manual_grant).collect(),
            blocked: view.blocked(entry).into_iter().map(blocked).collect(),
            class_floor: view
                .class_floor(entry)
                .and_then(|(class, id)| Some(ClassFloor { class, business_role: business_role(id)? })),
            cannot_edit: Reason::against(view.may_manage(entry), self.language),
            cannot_change_sign_in: Reason::against(view.may_change_sign_in(entry), self.language),
            cannot_enable: Reason::against(view.may_enable(entry), self.language),
            cannot_disable: Reason::against(view.may_disable(entry), self.language),
            provider: self.node.provider_name(),
        })
    }
}

fn source_of_person(view: &View, id: SourceId, link: &SourceLink) -> PersonSource {
    let name = view.name_of(&Key::new(Kind::Source, id)).unwrap_or_default();
    PersonSource { id, name, key: link.key.clone(), fields: link.fields.iter().cloned().collect(), left: link.left }
}

pub(crate) fn found<'a>(view: &'a View, search: &UserSearch) -> Result<Vec<&'a Entry>> {
    view.people(&filter_of(view, search)?, search.order)
}

fn filter_of(view: &View, search: &UserSearch) -> Result<PeopleFilter> {
    view.require(Permission::People)?;
    Ok(PeopleFilter {
        terms: Terms::parse(&search.text)?,
        status: search.status,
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

fn row(view: &View, entry: &Entry, role: Option<RoleId>) -> UserRow {
    let (person, details) = (&entry.person, &entry.person.details);
    UserRow {
        lmid: person.lmid,
        name: details.display_name(),
        first_name: details.first_name.clone(),
        last_name: details.last_name.clone(),
        username: details.username.clone(),
        email: details.email.clone(),
        status: person.status,
        security_class: view.standing(entry).class,
        units: view.memberships(person).map(present::unit_link).collect(),
        holding: role.and_then(|role| view.holding_state(entry, role)),
    }
}
