//! What an administrator does at a target by hand: confirming removals, answering questions, resolving findings.

use std::sync::Arc;

use api::targets::{AccountChoice, HeldRemovals, PersonAt, Remedy, Resolution};
use connectors::targets::MemberChange;
use model::accounts::*;
use model::history::{Action, FieldChange};
use model::records::*;
use model::{Problem, Result, distinguished_name};
use rules::View;
use serde_json::{Value, json};
use store::{DeliveryRecord, OwnerKey};

use super::delivery::ACCOUNTS_PER_STEP;
use crate::runtime::{Connected, Operation, Order, Service};

pub(super) fn remedies(finding: &Finding, state: TargetState) -> Vec<Remedy> {
    use FindingKind::*;
    let all = match (finding.kind, finding.person) {
        _ if finding.is_resolved => Vec::new(),
        (Missing | Matched | Different | NotDue | MissingMembership, _) => vec![Remedy::Mend],
        (UnknownMembership, Some(_)) => vec![Remedy::Remove, Remedy::TakeOver],
        (UnknownMembership, None) => vec![Remedy::Remove],
        (Unknown, _) => vec![Remedy::Disable],
        _ => Vec::new(),
    };
    // Taking over changes Rolebook alone, so it can be done from a preview.
    all.into_iter().filter(|remedy| state == TargetState::Active || *remedy == Remedy::TakeOver).collect()
}

fn field(name: &str, before: Value, after: Value) -> FieldChange {
    FieldChange { field: name.to_owned(), before, after }
}

fn active(view: &View, id: TargetId) -> Result<&Target> {
    let target = view.target(id)?;
    Problem::TargetNotActive.unless(target.state == TargetState::Active).map(|()| target)
}

impl Service {
    pub(super) async fn connection_to(&self, target: &Target) -> Result<Arc<Connected>> {
        Problem::TargetNeedsSecret.unless(target.has_secret || target.details.is_sample())?;
        Ok(self.node.connected(target).await??)
    }

    pub(super) async fn run_for_person(&self, PersonAt { id, person }: PersonAt) -> Result {
        active(&self.view().await?, id)?;
        self.deliver_now(id, Order { people: [person].into(), ..Order::default() }.resending()).await
    }

    /// Fails with the reason if the target does not confirm it.
    async fn deliver_now(&self, id: TargetId, order: Order) -> Result {
        let (people, lock) = (Vec::from_iter(order.people.clone()), self.node.lock_target(id).await?);
        let mut delivery = self.begin_delivery(id).await?.ok_or(Problem::NotFound)?;
        if delivery.outage().is_some_and(|outage| outage.failure.kind != FailureKind::Busy) {
            delivery.forget_outage();
        }
        let mut open = None;
        // The first round may only learn that the account was deleted there. The second then makes it again.
        for _ in 0..2 {
            delivery.run(&people, &order).await?;
            open = self.node.store.accounts(id, &people).await?.into_iter().find_map(|account| account.open);
            if open
                .as_ref()
                .and_then(|open| open.failure.as_ref())
                .is_none_or(|failure| failure.kind != FailureKind::Gone)
            {
                break;
            }
        }
        lock.release().await;
        let failure = open.and_then(|open| match open.state {
            OpenState::Waiting => delivery.outage().map(|outage| outage.failure.clone()),
            _ => open.failure,
        });
        failure.map_or(Ok(()), |failure| Err(failure.into()))
    }

    pub(super) async fn confirm_removals(&self, HeldRemovals { id, count }: HeldRemovals) -> Result {
        let (view, store) = (self.view().await?, &self.node.store);
        let (target, lock) = (view.target(id)?, self.node.lock_target(id).await?);
        let mut held = store.open_accounts(id, OpenState::Held, 0, usize::MAX).await?;
        Problem::MoreRemovalsHeld { count: held.len() }.when(count.is_some_and(|seen| seen < held.len()))?;
        if !held.is_empty() {
            self.record_at_target(
                Action::RemovalsConfirmed,
                target,
                None,
                vec![field("removals", json!(null), json!(held.len()))],
            )
            .await?;
        }
        for part in held.chunks_mut(ACCOUNTS_PER_STEP) {
            for account in part.iter_mut() {
                account.is_cleared = true;
                account.leave_open(OpenState::Waiting, Some(view.now), view.now);
            }
            let record = DeliveryRecord { accounts: part.to_vec(), ..DeliveryRecord::default() };
            store.record_delivery(target, record, view.revision()).await?;
        }
        lock.release().await;
        self.node.enqueue(&[Order::retry_job(id, view.now, view.now)]).await
    }

    pub(super) async fn choose_account(&self, AccountChoice { id, person, account: chosen }: AccountChoice) -> Result {
        let (view, store) = (self.view().await?, &self.node.store);
        let (target, lock) = (active(&view, id)?, self.node.lock_target(id).await?);
        view.person(person)?;
        let (mut account, mut health) = (store.account(id, person).await?, store.target_health(id).await?);
        Problem::HasAccount.when(account.handle.is_some() || account.in_doubt)?;
        account.never_matches = chosen.is_none();
        if let Some(chosen) = chosen {
            let found = self.unlinked_account(target, &Handle { id: chosen, reference: String::new() }).await?;
            account.link(&found, target.epoch, view.now);
            health.enabled_accounts += usize::from(found.enabled);
            let name = target.details.kind.name_attribute();
            let fields = vec![field(&format!("account.{name}"), json!(null), json!(found.value(name)))];
            self.record_at_target(Action::AccountLinked, target, Some(person), fields).await?;
        }
        account.leave_open(OpenState::Waiting, Some(view.now), view.now);
        let record = DeliveryRecord { accounts: vec![account], health: Some(health), ..DeliveryRecord::default() };
        store.record_delivery(target, record, view.revision()).await?;
        lock.release().await;
        self.deliver_now(id, Order { people: [person].into(), ..Order::default() }).await
    }

    async fn unlinked_account(&self, target: &Target, handle: &Handle) -> Result<FoundAccount> {
        let found = self.connection_to(target).await?.connector.read(handle).await?;
        let name = found.value(target.details.kind.name_attribute());
        Problem::AccountIsProtected.when(found.is_foreign || target.details.protects(name))?;
        let keys = [OwnerKey::of_account(target, target.epoch, &found.handle.id), OwnerKey::of_name(target.id, name)];
        Problem::AccountIsLinked.unless(self.node.store.owners(&keys).await?.is_empty()).map(|()| found)
    }

    /// A member who was nobody's may have been linked since. A deleted entry's name may lead to a new account.
    async fn owner_among(&self, target: &Target, people: &[Lmid], member: &Handle) -> Result<Option<Lmid>> {
        let normal = |name: &str| {
            distinguished_name::key_of(name)
                .filter(|_| target.details.is_directory())
                .unwrap_or_else(|| name.to_owned())
        };
        let reference = normal(&member.reference);
        let is_same = |own: &Handle| own.id == member.id || normal(&own.reference) == reference;
        for part in people.chunks(ACCOUNTS_PER_STEP) {
            let accounts = self.node.store.accounts(target.id, part).await?;
            if let Some(account) = accounts.iter().find(|account| account.handle.as_ref().is_some_and(is_same)) {
                return Ok(Some(account.person));
            }
        }
        Ok(None)
    }

    pub(super) async fn resolve_finding(&self, Resolution { id, run, number, remedy }: Resolution) -> Result {
        let (view, store) = (self.view().await?, &self.node.store);
        let target = view.target(id)?;
        let is_current = |report: Reconciliation| {
            report.run == run && report.finished_at.is_some() && report.version == target.version
        };
        Problem::FindingIsOutdated.unless(store.reconciliation(id).await?.is_some_and(is_current))?;
        let finding =
            store.finding(id, number).await?.filter(|finding| remedies(finding, target.state).contains(&remedy));
        self.apply_remedy(&view, target, finding.ok_or(Problem::FindingIsOutdated)?, remedy).await?;
        Ok(store.mark_resolved(id, number).await?)
    }

    pub(crate) async fn apply_remedy(&self, view: &View, target: &Target, finding: Finding, remedy: Remedy) -> Result {
        let (Finding { person, role, name, account, .. }, store, id) = (finding, &self.node.store, target.id);
        let order = Order { people: person.into_iter().collect(), ..Order::default() };
        let name = field(&format!("account.{}", target.details.kind.name_attribute()), json!(null), json!(name));
        match (remedy, person, role, account) {
            (Remedy::Mend, ..) => self.deliver_now(id, order.resending()).await?,
            (Remedy::TakeOver, Some(person), Some(role), _) => {
                let operation = Operation::on("targets/resolve", Kind::Person, person).with_role(Some(role));
                self.write_once(operation, |transaction| transaction.grant(person, role, AssignmentDetails::default()))
                    .await?;
            }
            (Remedy::Remove, _, Some(role), Some(member)) => {
                let demand = view.demand(target)?;
                let person = match person {
                    None => self.owner_among(target, &Vec::from_iter(demand.holders(role)), &member).await?,
                    known => known,
                };
                let due = person.and_then(|person| demand.of(person));
                Problem::FindingIsOutdated.when(due.is_some_and(|due| due.groups.contains(&role)))?;
                let group = store.target_groups(id).await?.remove(&role).and_then(|group| group.handle);
                let (group, lock) = (group.ok_or(Problem::FindingIsOutdated)?, self.node.lock_target(id).await?);
                self.connection_to(target)
                    .await?
                    .connector
                    .change_members(&group, MemberChange::Remove, &[member.reference])
                    .await?;
                lock.release().await;
                let fields = vec![name, field("groups", json!([role]), json!(null))];
                self.record_at_target(Action::AccountChanged, target, person, fields).await?;
            }
            (Remedy::Disable, _, _, Some(handle)) => {
                let lock = self.node.lock_target(id).await?;
                let found = self.unlinked_account(target, &handle).await?;
                self.connection_to(target).await?.connector.update(&found.handle, &WantedAccount::default()).await?;
                lock.release().await;
                self.record_at_target(Action::AccountDisabled, target, None, vec![name]).await?;
            }
            _ => return Err(Problem::FindingIsOutdated.into()),
        }
        Ok(())
    }
}
