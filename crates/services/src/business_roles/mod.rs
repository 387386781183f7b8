//! Searching business roles, previewing and saving changes to them, and granting them manually.

use std::collections::BTreeMap;

use api::business_roles::*;
use api::{ById, Reason};
use async_trait::async_trait;
use model::paging::Page;
use model::records::BusinessRoleChange;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Problem, Result};
use rules::business_roles::Impact;
use rules::{Transaction, View};

use crate::present;
use crate::runtime::{Operation, Service};
use crate::secrets::digest_of_bytes;

#[async_trait]
impl BusinessRoles for Service {
    async fn search(&self, search: BusinessRoleSearch) -> Result<Page<BusinessRoleView>> {
        let view = self.view_of_business_roles().await?;
        let mut found = view.business_roles(&Terms::parse(&search.text)?)?;
        found.retain(|business_role| search.active.is_none_or(|active| business_role.details.active == active));
        found.sort_by_cached_key(|business_role| fold(&business_role.details.name));
        let counts = if found.is_empty() { BTreeMap::new() } else { view.business_role_holder_counts() };
        match search.order {
            BusinessRoleOrder::Name => {}
            BusinessRoleOrder::Roles => found.sort_by_key(|business_role| business_role.details.roles.len()),
            BusinessRoleOrder::Holders => found.sort_by_key(|business_role| counts.get(&business_role.id)),
        }
        Ok(search.page(found).map(|business_role| self.business_role_view(&view, business_role, &counts)))
    }

    async fn get(&self, ById { id }: ById<BusinessRoleId>) -> Result<BusinessRoleView> {
        let view = self.view_of_business_roles().await?;
        Ok(self.business_role_view(&view, view.business_role(id)?, &view.business_role_holder_counts()))
    }

    async fn preview(&self, change: BusinessRoleChange) -> Result<Preview> {
        let mut trial = Transaction::new(self.view().await?);
        let id = trial.change_business_role(change)?;
        let impacts = trial.impacts(id)?;
        let count = |outcome: Outcome| impacts.iter().filter(|impact| has(impact, outcome)).count();
        Ok(Preview {
            gaining: count(Outcome::Gaining),
            losing: count(Outcome::Losing),
            keeping: count(Outcome::Keeping),
            blocked: count(Outcome::Blocked),
            complete: trial.allows(Permission::AllPeople),
            fingerprint: fingerprint(&impacts),
        })
    }

    async fn preview_people(&self, search: ImpactSearch) -> Result<Page<ImpactRow>> {
        let (mut trial, terms) =
            (Transaction::new(self.view_for(Permission::Roles).await?), Terms::parse(&search.text)?);
        let id = trial.change_business_role(search.change.clone().ok_or_else(|| Problem::Required.at("change"))?)?;
        let mut impacts = trial.impacts(id)?;
        impacts.retain(|impact| {
            let details = &impact.person.details;
            search.outcome.is_none_or(|outcome| has(impact, outcome))
                && terms.found_among([&details.display_name(), details.sign_in_name()])
        });
        let names = |roles: &[&Role]| roles.iter().map(|role| role.name(self.language).to_owned()).collect();
        Ok(search.page(impacts).map(|impact| ImpactRow {
            person: present::person_link(impact.person),
            sign_in_name: impact.person.details.sign_in_name().to_owned(),
            gains: names(&impact.gains),
            losses: names(&impact.losses),
            kept: names(&impact.kept),
            blocked: impact
                .blocked
                .iter()
                .map(|blocked| {
                    (blocked.role.name(self.language).to_owned(), Reason::of(&blocked.reason, self.language))
                })
                .collect(),
        }))
    }

    async fn change(
        &self,
        ConfirmedChange { change, fingerprint: previewed }: ConfirmedChange,
    ) -> Result<BusinessRoleView> {
        let operation = match &change {
            BusinessRoleChange::Create { .. } => Operation::new("business-roles/change"),
            BusinessRoleChange::Update { id, .. } | BusinessRoleChange::Delete { id, .. } => {
                Operation::on("business-roles/change", Kind::BusinessRole, id)
            }
        };
        self.write_idempotent(operation, |transaction| {
            let id = transaction.change_business_role(change.clone())?;
            if let Some(previewed) = &previewed {
                Problem::PreviewOutdated.unless(*previewed == fingerprint(&transaction.impacts(id)?))?;
            }
            Ok(self.business_role_view(
                transaction,
                transaction.business_role(id)?,
                &transaction.business_role_holder_counts(),
            ))
        })
        .await
    }

    async fn grant(
        &self,
        BusinessRoleGrant { person, business_role, valid_from, valid_until, reason }: BusinessRoleGrant,
    ) -> Result {
        self.write_with_reason(Operation::on("business-roles/grant", Kind::Person, person), reason, |transaction| {
            transaction.grant_business_role(person, business_role, Validity { from: valid_from, until: valid_until })
        })
        .await
    }

    async fn withdraw(&self, BusinessRoleHolder { person, business_role, reason }: BusinessRoleHolder) -> Result {
        self.write_with_reason(Operation::on("business-roles/withdraw", Kind::Person, person), reason, |transaction| {
            transaction.withdraw_business_role(person, business_role)
        })
        .await
    }
}

impl Service {
    /// A filter can name anything, so an auditor who is limited to a scope cannot open it.
    async fn view_of_business_roles(&self) -> Result<View> {
        let view = self.reading_view().await?;
        if view.rights().reads_everything() { Ok(view) } else { view.require(Permission::Roles).map(|()| view) }
    }

    fn business_role_view(
        &self,
        view: &View,
        business_role: &BusinessRole,
        holder_counts: &BTreeMap<BusinessRoleId, usize>,
    ) -> BusinessRoleView {
        BusinessRoleView {
            id: business_role.id,
            version: business_role.version,
            details: business_role.details.clone(),
            holders: holder_counts.get(&business_role.id).copied().unwrap_or(0),
            percent_applied: business_role.progress.map(Progress::percent),
            deleting: business_role.deleting,
            cannot_edit: Reason::against(view.may_manage(business_role), self.language),
        }
    }
}

fn has(impact: &Impact<'_>, outcome: Outcome) -> bool {
    !match outcome {
        Outcome::Gaining => impact.gains.is_empty(),
        Outcome::Losing => impact.losses.is_empty(),
        Outcome::Keeping => impact.kept.is_empty(),
        Outcome::Blocked => impact.blocked.is_empty(),
    }
}

/// A hash of a preview, used to check that the change still does what the preview showed.
fn fingerprint(impacts: &[Impact<'_>]) -> String {
    let mut numbers: Vec<u32> = Vec::new();
    for impact in impacts {
        numbers.push(impact.person.lmid.0);
        for roles in [&impact.gains, &impact.losses, &impact.kept] {
            numbers.extend([roles.len() as u32].into_iter().chain(roles.iter().map(|role| role.id.0)));
        }
        numbers
            .extend([impact.blocked.len() as u32].into_iter().chain(impact.blocked.iter().map(|held| held.role.id.0)));
    }
    digest_of_bytes(&numbers.into_iter().flat_map(u32::to_le_bytes).collect::<Vec<u8>>())
}
