//! The job that reads a whole target and compares it with what is due. It writes nothing there itself.

use std::collections::BTreeMap;

use connectors::targets::{Connector, Outcome};
use model::Result;
use model::accounts::*;
use model::history::{Action, FieldChange};
use model::records::{Key, Kind, RoleId, Target, TargetId, TargetState};
use rules::targets::Comparison;
use serde_json::json;
use store::{HistoryEntry, Job, JobOutcome};
use tokio::sync::mpsc;

use crate::runtime::{Order, Service, spawn_blocking};

const ACCOUNTS_BETWEEN_REPORTS: usize = 2000;

impl Service {
    pub(crate) async fn run_reconciliation(&self, id: TargetId) -> Result<JobOutcome> {
        let (view, store) = (self.view().await?, &self.node.store);
        let Ok(target) = view.target(id) else { return Ok(JobOutcome::Done) };
        let (demand, stored) = (view.demand(target)?, store.all_accounts(id).await?);
        let earlier = store.reconciliation(id).await?.unwrap_or_default();
        let mut report = Reconciliation {
            run: earlier.run + 1,
            started_at: view.now,
            version: target.version,
            is_preview: target.state != TargetState::Active,
            accounts_expected: stored.len().max(earlier.accounts_read),
            ..Reconciliation::default()
        };
        store.keep_reconciliation(id, &report).await?;
        let mut comparison = spawn_blocking(|| Ok(Comparison::new(demand, stored))).await?;
        report.failure = match self.node.connected(target).await? {
            Ok(connected) => self.compare(&*connected.connector, &mut comparison, &mut report).await?.err(),
            Err(failure) => Some(failure),
        };
        if target.details.mends && !report.is_preview {
            report.mended = self.order_corrections(id, &comparison).await?;
        }
        // Someone may have been erased, or the target deleted, while it was read.
        let view = self.view().await?;
        if view.target(id).is_ok() {
            comparison.findings.retain(|finding| finding.person.is_none_or(|person| !view.is_erased(person)));
            store.replace_findings(id, &comparison.findings).await?;
            (report.counts, report.finished_at) = (comparison.counts, Some(view.now));
            store.keep_reconciliation(id, &report).await?;
            self.record_reconciliation(target, &report).await?;
        }
        Ok(JobOutcome::Done)
    }

    async fn compare(
        &self,
        connector: &dyn Connector,
        comparison: &mut Comparison,
        report: &mut Reconciliation,
    ) -> Result<Outcome<()>> {
        let (store, id) = (&self.node.store, comparison.demand.target.id);
        let (sender, mut pages) = mpsc::channel::<Vec<FoundAccount>>(2);
        let sorting = async {
            while let Some(page) = pages.recv().await {
                let before = report.accounts_read / ACCOUNTS_BETWEEN_REPORTS;
                report.accounts_read += page.len();
                page.into_iter().for_each(|found| comparison.add_account(found));
                if before != report.accounts_read / ACCOUNTS_BETWEEN_REPORTS {
                    // Progress that cannot be stored is no reason to stop reading.
                    store.keep_reconciliation(id, report).await.ok();
                }
            }
        };
        if let (Err(failure), ()) = tokio::join!(connector.list(sender), sorting) {
            return Ok(Err(failure));
        }
        comparison.finish_accounts();
        Ok(compare_groups(connector, comparison, &store.target_groups(id).await?).await)
    }

    async fn order_corrections(&self, id: TargetId, comparison: &Comparison) -> Result<usize> {
        let mut people = comparison.to_mend.clone();
        people.extend(comparison.strays.iter().map(|(person, _)| *person));
        let job = |order: Order| {
            let strays =
                comparison.strays.iter().filter(|(person, _)| order.people.contains(person)).copied().collect();
            Order { strays, ..order }.resending().job(id, self.now())
        };
        let jobs: Vec<Job> = Order::in_parts(people.iter().copied()).into_iter().map(job).collect();
        self.node.enqueue(&jobs).await.map(|()| people.len())
    }

    async fn record_reconciliation(&self, target: &Target, report: &Reconciliation) -> Result {
        if report.is_preview || report.failure.is_some() {
            return Ok(());
        }
        let count = |(kind, count): (&FindingKind, &usize)| FieldChange {
            field: format!("findings.{}", json!(kind).as_str().unwrap_or_default()),
            before: json!(null),
            after: json!(count),
        };
        self.record_at_target(Action::Reconciled, target, None, report.counts.iter().map(count).collect()).await
    }

    pub(super) async fn record_at_target(
        &self,
        action: Action,
        target: &Target,
        person: Option<model::records::Lmid>,
        fields: Vec<FieldChange>,
    ) -> Result {
        let event =
            HistoryEntry::of_event(action, Some(Key::new(Kind::Target, target.id)), &self.audit_context(self.now()));
        self.node.record_event(&HistoryEntry { label: target.details.name.clone(), person, fields, ..event }).await
    }
}

async fn compare_groups(
    connector: &dyn Connector,
    comparison: &mut Comparison,
    stored: &BTreeMap<RoleId, StoredGroup>,
) -> Outcome<()> {
    let (mut silent, mut tells_members) = (Vec::new(), false);
    for (role, name) in comparison.demand.groups() {
        let known = stored.get(&role).filter(|group| group.epoch == comparison.demand.target.epoch);
        let is_foreign = known
            .and_then(|group| group.failure.as_ref())
            .is_some_and(|failure| failure.kind == FailureKind::ForeignGroup);
        // Its members are not Rolebook's affair, unless this is the preview for taking it over.
        if is_foreign && comparison.demand.target.state == TargetState::Active {
            continue;
        }
        let mut handle = known.and_then(|group| group.handle.clone());
        if handle.is_none() {
            handle = connector.find_group(&name).await?;
            handle.iter().for_each(|_| comparison.add_group_finding(FindingKind::MatchedGroup, role, &name));
        }
        let members = match &handle {
            Some(handle) => connector.members(handle).await,
            None => Err(FailureKind::Gone.with("")),
        };
        match members {
            Ok(Some(members)) => {
                tells_members |= !members.is_empty();
                comparison.add_members(role, members);
            }
            Ok(None) => silent.push((role, name)),
            Err(failure) if failure.kind == FailureKind::Gone => {
                comparison.add_group_finding(FindingKind::MissingGroup, role, &name);
                comparison.add_members(role, Vec::new());
            }
            Err(failure) => return Err(failure),
        }
    }
    // A SCIM service leaves out an empty list of members, and some never tell any.
    for (role, name) in silent {
        if tells_members {
            comparison.add_members(role, Vec::new());
        } else if comparison.expects_members(role) {
            comparison.add_group_finding(FindingKind::UnreadableGroup, role, &name);
        }
    }
    Ok(())
}
