//! Showing targets, what waits at them, and people's accounts.

use api::status::Backlog;
use api::targets::*;
use api::{Link, Reason};
use model::accounts::*;
use model::records::*;
use model::{Permission, Result};
use rules::View;
use rules::targets::{Demand, Step};
use serde_json::{Value, json};
use store::{Job, OwnQueue};

use super::jobs::merged;
use crate::present;
use crate::runtime::{Order, Service, Sweep};

impl Service {
    pub(super) fn target_view(&self, view: &View, target: &Target) -> TargetView {
        TargetView {
            id: target.id,
            version: target.version,
            details: target.details.clone(),
            state: target.state,
            has_secret: target.has_secret,
            application: target.details.application.and_then(|id| present::link(view, Kind::Application, id)),
            cannot_delete: Reason::against(view.may_delete(target), self.language),
        }
    }

    pub(crate) async fn target_progress(&self, view: &View, target: &Target) -> Result<TargetProgress> {
        let (store, id) = (&self.node.store, target.id);
        // The queues are read first. What leaves them meanwhile is then counted twice, and never missed.
        let deliveries = store.queued_jobs(OwnQueue::Delivery(id).into()).await?;
        let sweeps = store.queued_jobs(OwnQueue::Sweep(id).into()).await?;
        let is_reconciling = !store.queued_jobs(OwnQueue::Reconciliation(id).into()).await?.is_empty();
        let (health, mut backlog, mut retiring) = (store.target_health(id).await?, Backlog::default(), 0);
        let mut times: Vec<Instant> = sweeps.iter().map(|job| job.created_at).collect();
        for job in &deliveries {
            let people = job.payload::<Order>()?.people.len();
            backlog.waiting += people;
            times.extend((people > 0).then_some(job.created_at));
        }
        let unswept = unswept(view, &sweeps)?;
        backlog.waiting += unswept.unwrap_or(0);
        for open in store.open_counts(id).await? {
            *match open.state {
                OpenState::Waiting => &mut backlog.waiting,
                OpenState::Failed => &mut backlog.failed,
                OpenState::Held => &mut backlog.held,
                OpenState::Question => &mut backlog.questions,
                OpenState::Retiring => &mut retiring,
            } += open.count;
            times.extend((open.state != OpenState::Retiring).then_some(open.oldest));
        }
        let groups = store.target_groups(id).await?.into_values();
        let failed_groups: Vec<(String, TargetFailure)> =
            groups.filter_map(|group| Some((group.name, group.failure?))).collect();
        if let Some(outage) = health.outage.filter(|_| backlog.total() + failed_groups.len() > 0) {
            (backlog.outage, backlog.next_attempt) = (Some(outage.failure.describe(self.language)), Some(outage.until));
            times.push(outage.since);
        }
        backlog.oldest = times.into_iter().min();
        let own_failures = failed_groups.into_iter().filter(|(_, failure)| !failure.kind.is_outage());
        Ok(TargetProgress {
            enabled_accounts: health.enabled_accounts,
            backlog,
            sweep_percent: unswept.map(|unswept| 100_usize.saturating_sub(100 * unswept / view.lmids().len().max(1))),
            retiring,
            failed_groups: own_failures.map(|(name, failure)| (name, failure.describe(self.language))).collect(),
            is_reconciling,
            reconciliation: store.reconciliation(id).await?.map(|report| self.reconciliation_view(report, target)),
        })
    }

    fn reconciliation_view(&self, report: Reconciliation, target: &Target) -> ReconciliationView {
        ReconciliationView {
            run: report.run,
            started_at: report.started_at,
            finished_at: report.finished_at,
            is_preview: report.is_preview,
            is_outdated: report.version != target.version,
            accounts_read: report.accounts_read,
            accounts_expected: report.accounts_expected,
            counts: report.counts,
            mended: report.mended,
            failure: report.failure.map(|failure| failure.describe(self.language)),
        }
    }

    pub(super) async fn accounts_of(&self, view: &View, person: Lmid) -> Result<Vec<AccountView>> {
        let mut accounts = Vec::new();
        for demand in view.demands_on(person)? {
            let stored = self.node.store.account(demand.target.id, person).await?;
            if !stored.is_blank() || demand.of(person).is_some() {
                let outage = self.node.store.target_health(demand.target.id).await?.outage;
                accounts.push(self.account_view(view, &demand, stored, outage.as_ref()));
            }
        }
        Ok(accounts)
    }

    /// For a person's download of their data.
    pub(crate) async fn stored_accounts_of(&self, view: &View, person: Lmid) -> Result<Value> {
        let mut accounts = Vec::new();
        for demand in view.demands_on(person)? {
            let StoredAccount { handle, attributes, enabled, confirmed_at, .. } =
                self.node.store.account(demand.target.id, person).await?;
            let target = &demand.details().name;
            accounts.extend(handle.map(|_| json!({"target": target, "attributes": attributes, "enabled": enabled, "confirmed_at": confirmed_at})));
        }
        Ok(accounts.into())
    }

    pub(super) fn account_view(
        &self,
        view: &View,
        demand: &Demand,
        stored: StoredAccount,
        outage: Option<&Outage>,
    ) -> AccountView {
        let (due, open) = (demand.of(stored.person), stored.open.as_ref());
        let state = match stored.state() {
            Some(OpenState::Failed) => AccountState::Failed,
            Some(OpenState::Held) => AccountState::Held,
            Some(OpenState::Question) => AccountState::Question,
            Some(OpenState::Waiting) => AccountState::Waiting,
            _ if demand.step(&stored, due.as_ref()) != Step::Nothing => AccountState::Waiting,
            _ if stored.enabled => AccountState::Enabled,
            _ => AccountState::Disabled,
        };
        let outage = outage.filter(|_| state == AccountState::Waiting).map(|outage| &outage.failure);
        let failure = open.and_then(|open| open.failure.as_ref()).or(outage);
        AccountView {
            target: Link { kind: Kind::Target, id: demand.target.id.to_string(), name: demand.details().name.clone() },
            lmid: stored.person,
            person: present::link(view, Kind::Person, stored.person),
            name: stored.handle.as_ref().map(|_| stored.value(demand.name_attribute()).to_owned()).unwrap_or_default(),
            state,
            is_enabled: stored.is_enabled(),
            is_due: due.is_some(),
            confirmed_at: stored.confirmed_at,
            open_since: open.map(|open| open.since),
            next_at: open.and_then(|open| open.due_at),
            // The target's words can name other accounts, and its inner addresses.
            cause: failure.filter(|_| view.allows(Permission::People)).map(|failure| failure.describe(self.language)),
            candidates: open
                .filter(|_| view.allows(Permission::System))
                .map(|open| open.candidates.clone())
                .unwrap_or_default(),
        }
    }
}

/// How many people a sweep is yet to look at. `None` if there is no sweep.
fn unswept(view: &View, jobs: &[Job]) -> Result<Option<usize>> {
    let sweeps = jobs.iter().map(|job| Ok(job.payload()?)).collect::<Result<Vec<Sweep>>>()?;
    let (everyone, Sweep { at, end, then_until, .. }) = (view.lmids(), merged(&sweeps));
    let this_lap = at.unwrap_or(everyone.start)..end.unwrap_or(everyone.end);
    Ok((!jobs.is_empty()).then(|| this_lap.len() + (everyone.start..then_until.unwrap_or(0)).len()))
}
