//! Following each revocation until its access is gone at the targets too.

use std::collections::BTreeMap;

use api::targets::Remedy;
use chrono::TimeDelta;
use model::accounts::{Finding, FindingKind};
use model::records::*;
use model::review_items::*;
use model::{Problem, Refusal, Result};
use rules::View;

use super::writing::{Reading, sheets_of};
use crate::runtime::{Operation, Service};

const FRESH: TimeDelta = TimeDelta::seconds(30);

impl Service {
    /// Returns whether a revocation of the last half minute is still open.
    pub(super) async fn follow_removals(&self, id: ReviewId) -> Result<bool> {
        let (store, mut is_any_fresh, mut unreachable) = (&self.node.store, false, BTreeMap::new());
        for sheet_id in sheets_of(store.unconfirmed_shares(id).await?) {
            let Some(sheet) = store.sheets([sheet_id]).await?.pop() else { continue };
            // After the sheet, so that the view has every withdrawal that the sheet tells of.
            let (view, mut changed) = (self.view().await?, Vec::new());
            for (position, item) in sheet.items.iter().enumerate() {
                let Some(verdict) = item.verdict.as_deref() else { continue };
                let Some(before) = verdict.removal.as_ref().filter(|removal| removal.gone_at.is_none()) else {
                    continue;
                };
                let mut removal = before.clone();
                match &item.access {
                    Access::Held { .. } => self.ask_accounts(&view, item, verdict.at, &mut removal).await?,
                    Access::Unknown { .. } => match self.remove_unknown(&view, item, &mut unreachable).await {
                        Ok(()) => view.follow_removal(item, &mut removal, |_| Some(self.now())),
                        Err(refusal) => removal.note_obstacle(refusal),
                    },
                }
                let is_waiting = removal.gone_at.is_none() && removal.obstacle.is_none();
                is_any_fresh |= is_waiting && view.now < verdict.at + FRESH;
                changed.extend((removal != *before).then(|| (sheet_id.item(position), removal)));
            }
            if !changed.is_empty() {
                self.write_review(Operation::new("job"), Reading::Sheets(&[sheet_id]), |transaction, stored| {
                    stored.sheets.iter().try_for_each(|sheet| transaction.note_removals(sheet, &changed))
                })
                .await?;
            }
        }
        Ok(is_any_fresh)
    }

    /// A target that was deleted can confirm nothing.
    async fn ask_accounts(&self, view: &View, item: &Item, revoked_at: Instant, removal: &mut Removal) -> Result {
        let Some((person, role)) = view.holder_of(item).zip(item.role) else { return Ok(()) };
        let (mut confirmed, mut failure) = (BTreeMap::new(), None);
        for target in removal.targets.iter().map(|it| it.target).filter(|id| view.target(*id).is_ok()) {
            let account = self.node.store.account(target, person).await?;
            if account.groups.contains(&role) || account.doubtful_groups.contains(&role) {
                let is_held = account.open.as_ref().is_some_and(|open| open.state == model::accounts::OpenState::Held);
                let cause = account.open.and_then(|open| open.failure).map(Refusal::from);
                failure = failure.or(cause).or(is_held.then(|| Problem::RemovalHeld.into()));
            } else {
                confirmed.insert(target, account.confirmed_at.filter(|at| *at >= revoked_at).unwrap_or(view.now));
            }
        }
        view.follow_removal(item, removal, |target| confirmed.get(&target).copied());
        if let Some(failure) = failure.filter(|_| removal.gone_at.is_none() && removal.obstacle.is_none()) {
            removal.note_obstacle(failure);
        }
        Ok(())
    }

    /// Disables an unknown account, or takes an unknown member out of a group. `unreachable` keeps one run from waiting for
    /// the same target again and again.
    async fn remove_unknown(&self, view: &View, item: &Item, unreachable: &mut BTreeMap<TargetId, Refusal>) -> Result {
        let Access::Unknown { target, name, account, .. } = &item.access else { return Ok(()) };
        unreachable.get(target).cloned().map_or(Ok(()), Err)?;
        let target = view.target(*target)?;
        Problem::TargetNotActive.unless(target.state == TargetState::Active)?;
        let (kind, remedy) = if item.role.is_some() {
            (FindingKind::UnknownMembership, Remedy::Remove)
        } else {
            (FindingKind::Unknown, Remedy::Disable)
        };
        let finding = Finding { role: item.role, account: account.clone(), ..Finding::new(kind, item.person, name) };
        let outcome = self.apply_remedy(view, target, finding, remedy).await;
        if let Err(refusal @ Refusal { problem: Problem::TargetFailed { .. }, .. }) = &outcome
            && self.node.store.target_health(target.id).await?.outage.is_some()
        {
            unreachable.insert(target.id, refusal.clone());
        }
        outcome
    }
}
