//! The requests that create, change and delete accounts.

use std::sync::Arc;

use connectors::targets::Outcome;
use futures_util::FutureExt;
use model::Result;
use model::accounts::*;
use model::distinguished_name;
use model::records::TargetKind;
use rules::targets::{Demand, Step};

use super::{Item, Line};
use crate::runtime::Service;
use crate::targets::connecting::side_by_side;

/// It changes nothing but the items, so it can work beside its delivery.
pub(super) struct Sender {
    pub service: Service,
    pub demand: Arc<Demand>,
}

impl Sender {
    pub(super) async fn send_accounts(&self, line: Line<'_>, items: &mut [Item]) {
        let mut requests = Vec::new();
        for item in items.iter_mut().filter(|item| item.step != Step::Nothing) {
            requests.push(
                async move {
                    if item.can_go() {
                        let sent = self.send_account(line, item).await;
                        self.accept(item, sent);
                    }
                    let located = self.locate(line, item).await;
                    self.accept(item, located);
                }
                .boxed(),
            );
        }
        side_by_side(requests).await;
    }

    fn accept(&self, item: &mut Item, outcome: Outcome<()>) {
        match outcome {
            Err(failure) if failure.kind == FailureKind::Gone && item.account.handle.is_some() => {
                item.is_gone = true;
                // Otherwise the next account of that name would inherit the memberships.
                if self.keeps_stale_members() {
                    item.account.doubt();
                } else {
                    item.account.unlink();
                }
            }
            Err(failure) => item.fail(failure),
            Ok(()) => {}
        }
    }

    /// Active Directory rewrites its groups when a member is renamed or deleted. OpenLDAP does so only with an overlay.
    fn keeps_stale_members(&self) -> bool {
        self.demand.details().kind == TargetKind::Ldap
    }

    /// An ID from an earlier address may be someone else's.
    fn usable_handle(&self, item: &Item) -> Option<Handle> {
        item.account.handle.clone().filter(|_| item.account.epoch == self.demand.target.epoch && !item.is_gone)
    }

    async fn send_account(&self, line: Line<'_>, item: &mut Item) -> Outcome<()> {
        let Line { connector, breaker } = line;
        let wanted = self.demand.wanted(&item.account, item.due.as_ref());
        let Some(handle) = item.account.handle.clone() else {
            match breaker.call(connector.create(&wanted)).await {
                Ok(handle) => (item.account.handle, item.is_located) = (Some(handle), true),
                Err(failure) if failure.kind == FailureKind::Uncertain => return Err(failure),
                // Nothing was created, so an account that appears under this name is not ours.
                Err(failure) => {
                    item.account.unlink();
                    return Err(failure);
                }
            }
            self.confirm(&mut item.account, wanted);
            return Ok(());
        };
        if item.account.in_doubt && item.step != Step::Delete {
            // An erasure has removed the reference that groups hold, and disabling may move the account.
            if handle.reference.is_empty() {
                self.locate(line, item).await?;
            }
            self.follow(item, breaker.call(connector.update(&handle, &wanted)).await?);
            self.confirm(&mut item.account, wanted);
        }
        Ok(())
    }

    /// Learns the account's present reference, since removing an outdated one from a group would seem to succeed.
    async fn locate(&self, line: Line<'_>, item: &mut Item) -> Outcome<()> {
        let is_needed = !item.is_located && !item.account.doubtful_groups.is_empty();
        let Some(handle) = self.usable_handle(item).filter(|_| is_needed) else { return Ok(()) };
        let reference = match self.demand.details().is_directory() {
            true => line.breaker.call(line.connector.read(&handle)).await?.handle.reference,
            false => handle.id,
        };
        self.follow(item, reference);
        Ok(())
    }

    fn follow(&self, item: &mut Item, reference: String) {
        let account = &mut item.account;
        let Some(handle) = &mut account.handle else { return };
        let former = std::mem::replace(&mut handle.reference, reference);
        let key = distinguished_name::key_of;
        if self.keeps_stale_members() && !former.is_empty() && key(&former) != key(&handle.reference) {
            account.former_references.remove(&handle.reference);
            account.former_references.insert(former);
            account.doubtful_groups.extend(&account.groups);
        }
        item.is_located = true;
    }

    fn confirm(&self, account: &mut StoredAccount, wanted: WantedAccount) {
        let (now, mapping) = (self.service.now(), &self.demand.details().mapping);
        account.attributes.extend(wanted.attributes);
        account.attributes.retain(|attribute, _| mapping.iter().any(|row| row.attribute == *attribute));
        account.place = wanted.place.unwrap_or_else(|| account.place.clone());
        account.disabled_at = (!wanted.enabled).then(|| account.disabled_at.unwrap_or(now));
        (account.enabled, account.in_doubt, account.confirmed_at) = (wanted.enabled, false, Some(now));
    }

    pub(super) async fn send_deletions_and_passwords(&self, line: Line<'_>, items: &mut [Item]) -> Result {
        let mut requests = Vec::new();
        for item in items.iter_mut().filter(|item| item.has_last_request()) {
            requests.push(
                async move {
                    if let Err(failure) = self.send_last(line, item).await {
                        item.fail(failure);
                    }
                }
                .boxed(),
            );
        }
        side_by_side(requests).await;
        for passed in items.iter().filter(|item| item.has_passed_password).filter_map(|item| item.password.as_ref()) {
            self.service.node.store.remove_passed_password(passed).await?;
        }
        Ok(())
    }

    async fn send_last(&self, line: Line<'_>, item: &mut Item) -> Outcome<()> {
        let Line { connector, breaker } = line;
        let Some(handle) = self.usable_handle(item) else { return Ok(()) };
        if let Some(passed) = &item.password {
            breaker.call(connector.set_password(&handle, &passed.password)).await?;
            item.has_passed_password = true;
            return Ok(());
        }
        let mut outcome = Ok(());
        if !self.keeps_stale_members() || item.account.doubtful_groups.is_empty() {
            match breaker.call(connector.delete(&handle)).await {
                Ok(false) => item.account.made_here = false,
                Err(failure) if failure.kind != FailureKind::Gone => outcome = Err(failure),
                Ok(true) | Err(_) => {
                    item.account.unlink();
                    (item.is_gone, item.failure) = (true, None);
                    return Ok(());
                }
            }
        }
        // The account stays for now or for good, so it has to be disabled.
        if item.account.enabled || item.account.in_doubt {
            let wanted = self.demand.wanted(&item.account, None);
            self.follow(item, breaker.call(connector.update(&handle, &wanted)).await?);
            self.confirm(&mut item.account, wanted);
        }
        outcome
    }
}
