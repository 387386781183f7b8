//! Making a group for each role, and keeping its members.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use connectors::targets::{MemberChange, Outcome};
use futures_util::FutureExt;
use model::Result;
use model::accounts::*;
use model::records::RoleId;
use rules::targets::Step;

use super::{Delivery, Item, Line};
use crate::runtime::Order;
use crate::targets::connecting::side_by_side;

const RETRY_PAUSE: TimeDelta = TimeDelta::minutes(5);

/// Members of one group who leave it and who join it, each as the position of their item and their reference.
#[derive(Default)]
struct Changes {
    leaving: Vec<(usize, String)>,
    joining: Vec<(usize, String)>,
}

impl Delivery {
    /// The groups to make or rename now, with their names. One that has failed waits, unless someone needs it.
    pub(super) fn stale_groups(&self, items: &[Item]) -> Vec<(RoleId, String)> {
        let concerned = |item: &Item| &(&item.due_groups() | &item.account.groups) | &item.account.doubtful_groups;
        let needed: BTreeSet<RoleId> = items.iter().filter(|item| item.has_work()).flat_map(concerned).collect();
        let is_stale = |(role, name): &(RoleId, String)| {
            let Some(group) = self.groups.get(role) else { return true };
            let is_current = group.handle.is_some() && group.name == *name && group.epoch == self.target().epoch;
            let is_due = match group.failure.as_ref().map(|failure| failure.kind) {
                Some(FailureKind::ForeignGroup) => group.name != *name || self.may_take_over(group),
                _ => group.due_at.is_none_or(|due_at| due_at <= self.demand.now),
            };
            (!is_current || group.failure.is_some()) && (is_due || needed.contains(role))
        };
        self.demand.groups().into_iter().filter(is_stale).collect()
    }

    /// Otherwise whoever may create a role could name it after a group of administrators, and join that.
    fn may_take_over(&self, group: &StoredGroup) -> bool {
        group.is_claimed || self.target().previewed_groups.contains(&group.name)
    }

    /// The group of a role that has gone is kept only so that its members can still leave it.
    pub(super) fn retire_groups(&mut self) {
        let (due, epoch) = (self.demand.groups(), self.target().epoch);
        for group in self.groups.values_mut().filter(|group| !due.contains_key(&group.role)) {
            (group.failure, group.due_at) = (None, None);
            group.handle.take_if(|_| group.epoch != epoch);
        }
    }

    pub(super) async fn make_groups(&mut self, line: Line<'_>, items: &[Item]) -> Result {
        for (role, name) in self.stale_groups(items) {
            let mut group = self.groups.get(&role).cloned().unwrap_or(StoredGroup { role, ..StoredGroup::default() });
            group.failure = self.make_group(line, &mut group, &name).await?.err();
            let is_retried = group.failure.as_ref().is_some_and(|failure| failure.kind != FailureKind::ForeignGroup);
            group.due_at = is_retried.then(|| self.demand.now + RETRY_PAUSE);
            self.groups.insert(role, group);
        }
        Ok(())
    }

    async fn make_group(&mut self, line: Line<'_>, group: &mut StoredGroup, name: &str) -> Result<Outcome<()>> {
        let Line { connector, breaker } = line;
        if std::mem::replace(&mut group.epoch, self.target().epoch) != group.epoch {
            group.handle = None;
        }
        if let Some(handle) = group.handle.as_ref().filter(|_| group.name != name) {
            match breaker.call(connector.rename_group(handle, name)).await {
                Ok(renamed) => group.handle = Some(renamed),
                Err(failure) if failure.kind == FailureKind::Gone => self.lose_group(group),
                Err(failure) => return Ok(Err(failure)),
            }
        }
        group.is_claimed &= group.handle.is_some() || group.name == name;
        name.clone_into(&mut group.name);
        if group.handle.is_some() {
            return Ok(Ok(()));
        }
        // The group of a deleted role is Rolebook's too.
        let is_known = |found: &Handle| {
            self.groups.values().any(|other| other.handle.as_ref().is_some_and(|own| own.id == found.id))
        };
        let handle = match breaker.call(connector.find_group(name)).await {
            Ok(Some(found)) if self.may_take_over(group) || is_known(&found) => Ok(found),
            Ok(Some(_)) => Err(FailureKind::ForeignGroup.with(name)),
            Ok(None) => {
                group.is_claimed = true;
                self.groups.insert(group.role, group.clone());
                self.save(&mut []).await?;
                breaker.call(connector.create_group(name)).await
            }
            Err(failure) => Err(failure),
        };
        Ok(handle.map(|handle| (group.handle, group.is_claimed) = (Some(handle), true)))
    }

    /// The group was deleted there. It is made again, and gets all its members anew.
    fn lose_group(&mut self, group: &mut StoredGroup) {
        group.handle = None;
        let (target, now) = (self.target().id, self.service.now());
        let orders = Order::in_parts(self.demand.holders(group.role));
        self.jobs.extend(orders.into_iter().map(|order| order.resending().job(target, now)));
    }

    pub(super) async fn send_memberships(&mut self, line: Line<'_>, items: &mut [Item]) {
        let mut changes: BTreeMap<RoleId, Changes> = BTreeMap::new();
        for (position, item) in items.iter().enumerate().filter(|(_, item)| item.step != Step::Nothing) {
            let Some(handle) = item.account.handle.as_ref().filter(|_| item.is_located || item.is_gone) else {
                continue;
            };
            let due = item.due_groups();
            for role in &item.account.doubtful_groups {
                let changes = changes.entry(*role).or_default();
                changes.leaving.extend(item.account.former_references.iter().map(|former| (position, former.clone())));
                let list = if due.contains(role) { &mut changes.joining } else { &mut changes.leaving };
                list.extend((!handle.reference.is_empty()).then(|| (position, handle.reference.clone())));
            }
        }
        let requests =
            changes.iter().map(|(role, changes)| change_group(line, self.groups.get(role), changes).boxed()).collect();
        let outcomes = side_by_side(requests).await;
        let now = self.service.now();
        for ((role, changes), (failures, is_gone)) in changes.iter().zip(outcomes) {
            if let Some(mut group) = self.groups.get(role).filter(|_| is_gone).cloned() {
                self.lose_group(&mut group);
                self.groups.insert(*role, group);
            }
            let positions: BTreeSet<usize> =
                changes.leaving.iter().chain(&changes.joining).map(|(position, _)| *position).collect();
            for position in positions {
                let Some(item) = items.get_mut(position) else { continue };
                if let Some(failure) = failures.get(&position) {
                    item.fail(failure.clone());
                    continue;
                }
                let is_member = item.due_groups().contains(role);
                let account = &mut item.account;
                account.doubtful_groups.remove(role);
                account.groups.retain(|held| held != role);
                account.groups.extend(is_member.then_some(*role));
                account.confirmed_at = Some(now);
            }
        }
        for item in items {
            if item.is_gone && item.failure.is_none() {
                item.account.unlink();
            } else if item.account.doubtful_groups.is_empty() {
                item.account.former_references.clear();
            }
        }
    }
}

/// One group's requests go one after another. Returns the failures by position, and whether the group is gone.
async fn change_group(
    line: Line<'_>,
    group: Option<&StoredGroup>,
    changes: &Changes,
) -> (BTreeMap<usize, TargetFailure>, bool) {
    let (mut failures, mut is_gone) = (BTreeMap::new(), false);
    let gone = || FailureKind::Gone.with(group.map_or("", |group| &group.name));
    for (change, members) in [(MemberChange::Remove, &changes.leaving), (MemberChange::Add, &changes.joining)] {
        let mut parts: Vec<&[(usize, String)]> = members.chunks(line.connector.members_per_request()).collect();
        while let Some(part) = parts.pop() {
            let references: Vec<String> = part.iter().map(|(_, reference)| reference.clone()).collect();
            let outcome = match group.and_then(|group| group.handle.as_ref()).filter(|_| !is_gone) {
                Some(handle) => {
                    let outcome = line.breaker.call(line.connector.change_members(handle, change, &references)).await;
                    is_gone = outcome.as_ref().is_err_and(|failure| failure.kind == FailureKind::Gone);
                    outcome
                }
                None => Err(group.and_then(|group| group.failure.clone()).unwrap_or_else(gone)),
            };
            match outcome {
                Ok(()) => {}
                // Nobody is in a group that does not exist, or that was never Rolebook's.
                Err(failure)
                    if change == MemberChange::Remove
                        && matches!(failure.kind, FailureKind::Gone | FailureKind::ForeignGroup) => {}
                // One member may be the cause, and must not hold up the others.
                Err(failure)
                    if part.len() > 1 && matches!(failure.kind, FailureKind::Refused | FailureKind::Uncertain) =>
                {
                    parts.extend(part.chunks(part.len().div_ceil(2)));
                }
                Err(failure) => failures.extend(part.iter().map(|(position, _)| (*position, failure.clone()))),
            }
        }
    }
    (failures, is_gone)
}
