//! Targets: managing them, delivering accounts and groups to them, and reconciling them.

mod actions;
mod connecting;
mod delivery;
mod jobs;
mod reconciliation;
mod views;

use api::targets::*;
use api::{ById, Nothing, Save};
use async_trait::async_trait;
use model::accounts::Finding;
use model::paging::{PAGE_SIZE, PAGE_SIZE_LIMIT, Page};
use model::records::*;
use model::search::{Terms, fold};
use model::template::{TEMPLATE_LIMIT, Template};
use model::{Problem, Result};

use crate::present;
use crate::runtime::{Operation, Service, run_to_its_end};

#[async_trait]
impl Targets for Service {
    async fn search(&self, search: TargetSearch) -> Result<Page<TargetView>> {
        let (view, terms) = (self.reading_view().await?, Terms::parse(&search.text)?);
        let matches = |target: &&Target| terms.found_among([target.details.name.as_str(), &target.details.url]);
        let mut found: Vec<&Target> = view.targets()?.filter(matches).collect();
        found.sort_by_cached_key(|target| fold(&target.details.name));
        Ok(search.page(found).map(|target| self.target_view(&view, target)))
    }

    async fn get(&self, ById { id }: ById<TargetId>) -> Result<TargetView> {
        let view = self.reading_view().await?;
        Ok(self.target_view(&view, view.target(id)?))
    }

    async fn create(&self, NewTarget { details, secret }: NewTarget) -> Result<TargetView> {
        self.write_idempotent(Operation::new("targets/create"), |transaction| {
            let id = transaction.create_target(details.clone(), secret.as_deref().cloned())?;
            self.check_sealing(&details)?;
            Ok(self.target_view(transaction, transaction.target(id)?))
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<TargetId, TargetDetails>) -> Result<TargetView> {
        self.write_idempotent(Operation::on("targets/update", Kind::Target, id), |transaction| {
            transaction.update_target(id, version, details.clone())?;
            self.check_sealing(&details)?;
            Ok(self.target_view(transaction, transaction.target(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<TargetId>) -> Result {
        let operation = Operation::on("targets/delete", Kind::Target, id);
        self.write_idempotent(operation, |transaction| transaction.delete_target(id)).await
    }

    async fn set_secret(&self, TargetSecret { id, secret }: TargetSecret) -> Result {
        let operation = Operation::on("targets/set-secret", Kind::Target, id);
        self.write_idempotent(operation, |transaction| transaction.set_target_secret(id, secret.0.clone())).await
    }

    async fn test(&self, ById { id }: ById<TargetId>) -> Result {
        let view = self.view().await?;
        Ok(self.connection_to(view.target(id)?).await?.connector.check().await?)
    }

    async fn sample(&self, SampleRequest { mut details, person }: SampleRequest) -> Result<AccountSample> {
        let view = self.view().await?;
        details.mapping.truncate(ATTRIBUTE_COUNT_LIMIT);
        details
            .mapping
            .retain(|row| row.template.len() <= 4 * TEMPLATE_LIMIT && Template::parse(&row.template).is_ok());
        let demand = view.demand(&Target { details, ..Target::default() })?;
        let (due, groups) = (demand.sample(person).ok_or(Problem::NotFound)?, demand.groups());
        Ok(AccountSample {
            is_due: demand.of(person).is_some(),
            attributes: due.values.keys().map(|name| (name.clone(), demand.first_choice(&due, name))).collect(),
            groups: due.groups.iter().filter_map(|role| groups.get(role).cloned()).collect(),
            containers: due.place,
        })
    }

    async fn activate(&self, ById { id }: ById<TargetId>) -> Result {
        let operation = Operation::on("targets/activate", Kind::Target, id);
        self.write_idempotent(operation, |transaction| transaction.activate_target(id)).await
    }

    async fn pause(&self, ById { id }: ById<TargetId>) -> Result {
        let operation = Operation::on("targets/pause", Kind::Target, id);
        self.write_idempotent(operation, |transaction| transaction.pause_target(id)).await
    }

    async fn reconcile(&self, ById { id }: ById<TargetId>) -> Result {
        let view = self.view().await?;
        let target = view.target(id)?;
        Problem::TargetNeedsSecret.unless(target.has_secret || target.details.is_sample())?;
        self.run_idempotent(self.start_reconciliation(id)).await
    }

    async fn progress(&self, ById { id }: ById<TargetId>) -> Result<TargetProgress> {
        let view = self.reading_view().await?;
        self.target_progress(&view, view.target(id)?).await
    }

    async fn open_accounts(
        &self,
        OpenAccounts { id, state, offset, limit }: OpenAccounts,
    ) -> Result<Page<AccountView>> {
        let (view, store) = (self.reading_view().await?, &self.node.store);
        let (demand, outage) = (view.demand(view.target(id)?)?, store.target_health(id).await?.outage);
        let total = store.open_counts(id).await?.iter().find(|open| open.state == state).map_or(0, |open| open.count);
        let items = store.open_accounts(id, state, offset, limit.unwrap_or(PAGE_SIZE).min(PAGE_SIZE_LIMIT)).await?;
        Ok(Page { total, items }.map(|stored| self.account_view(&view, &demand, stored, outage.as_ref())))
    }

    async fn findings(&self, Findings { id, kind, offset, limit }: Findings) -> Result<Page<FindingView>> {
        let view = self.reading_view().await?;
        let state = view.target(id)?.state;
        Ok(Page::of(self.node.store.findings(id, kind).await?, offset, limit).map(
            |(number, finding): (u32, Finding)| FindingView {
                number,
                remedies: actions::remedies(&finding, state),
                person: finding.person.and_then(|person| present::link(&view, Kind::Person, person)),
                role: finding.role.and_then(|role| present::link(&view, Kind::Role, role)),
                name: finding.name,
                account: finding.account.map(|handle| handle.id).filter(|id| !id.is_empty()),
                differences: finding.differences,
                is_resolved: finding.is_resolved,
            },
        ))
    }

    async fn resolve(&self, resolution: Resolution) -> Result {
        let service = self.clone();
        run_to_its_end(async move { service.run_idempotent(service.resolve_finding(resolution)).await }).await
    }

    async fn confirm(&self, confirmation: HeldRemovals) -> Result {
        let service = self.clone();
        run_to_its_end(async move { service.run_idempotent(service.confirm_removals(confirmation)).await }).await
    }

    async fn link_account(&self, choice: AccountChoice) -> Result {
        let service = self.clone();
        run_to_its_end(async move { service.run_idempotent(service.choose_account(choice)).await }).await
    }

    async fn run(&self, person: PersonAt) -> Result {
        let service = self.clone();
        run_to_its_end(async move { service.run_idempotent(service.run_for_person(person)).await }).await
    }

    async fn accounts(&self, ById { id }: ById<Lmid>) -> Result<Vec<AccountView>> {
        let view = self.reading_view().await?;
        view.person(id)?;
        self.accounts_of(&view, id).await
    }

    async fn own_accounts(&self, _: Nothing) -> Result<Vec<AccountView>> {
        let view = self.view().await?;
        self.accounts_of(&view, view.own()?.person.lmid).await
    }
}

impl Service {
    fn check_sealing(&self, details: &TargetDetails) -> Result {
        let refused = Problem::NeedsSecretKey.when(details.passes_passwords && !self.node.store.seals());
        refused.map_err(|refusal| refusal.at("passes_passwords"))
    }
}
