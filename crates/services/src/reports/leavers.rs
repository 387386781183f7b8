//! When each target confirmed that a leaver's account was closed.

use std::collections::BTreeMap;

use model::Result;
use model::history::Action::{self, *};
use model::records::{Instant, Lmid, TargetId};
use rules::View;
use store::HistoryFilter;

use crate::runtime::Service;

const CONFIRMATIONS: [Action; 5] = [AccountCreated, AccountLinked, AccountEnabled, AccountDisabled, AccountDeleted];

pub(super) struct Removal {
    pub target: String,
    /// `None` while the account is enabled there, or still in a group.
    pub gone_at: Option<Instant>,
}

impl Service {
    /// The history has the times, also for an account or a target that has been deleted since.
    pub(super) async fn removals(&self, view: &View, lmid: Lmid) -> Result<Vec<Removal>> {
        let (store, mut removals) = (&self.node.store, BTreeMap::<TargetId, Removal>::new());
        let filter = HistoryFilter::within(&view.may_read_background(lmid)?).of_actions(&CONFIRMATIONS);
        for entry in store.history(&filter, false, 0, usize::MAX).await? {
            let Some(target) = entry.object.and_then(|key| key.id.parse().ok()) else { continue };
            let earlier = removals.get(&target).and_then(|removal| removal.gone_at);
            let gone_at = matches!(entry.action, AccountDisabled | AccountDeleted).then(|| earlier.unwrap_or(entry.at));
            removals.insert(target, Removal { target: entry.label, gone_at });
        }
        for (target, removal) in &mut removals {
            let account = store.account(*target, lmid).await?;
            let is_open = account.is_enabled() || !account.groups.is_empty() || !account.doubtful_groups.is_empty();
            // An account that was disabled already when it was linked has no entry of its own for that.
            removal.gone_at = removal.gone_at.or(account.confirmed_at).filter(|_| !is_open);
        }
        Ok(removals.into_values().collect())
    }
}
