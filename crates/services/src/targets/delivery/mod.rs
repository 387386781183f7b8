//! One step of delivery: bringing the accounts of a few hundred people at one target into the state that is due.
//!
//! What is about to be sent is stored first, and what was confirmed afterwards. So after a kill or a lost answer, the
//! next step knows which accounts to doubt, and under which names to look for those that it may have created.

mod groups;
mod item;
mod matching;
mod overlapping;
mod recording;
mod sending;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use chrono::TimeDelta;
use connectors::targets::Connector;
use item::Item;
use model::Result;
use model::accounts::*;
use model::records::{Instant, Lmid, RoleId, Target, TargetState};
use rules::View;
use rules::targets::{Demand, admit_removal};
use sending::Sender;
use store::{Job, OwnerKey};
use tokio::sync::Mutex;

use super::connecting::Breaker;
use crate::runtime::{Connected, Order, Service};

/// Enough to spread the cost of the commits, and few enough that a leaver does not wait long for their turn.
pub(super) const ACCOUNTS_PER_STEP: usize = 250;
/// A timer finds the retries that are due later than this.
const NEAR_RETRY: TimeDelta = TimeDelta::minutes(5);

/// Hold the target's lock while it lives.
pub(super) struct Delivery {
    service: Service,
    demand: Arc<Demand>,
    revision: u64,
    health: TargetHealth,
    groups: BTreeMap<RoleId, StoredGroup>,
    /// The two as they are stored.
    saved: (TargetHealth, BTreeMap<RoleId, StoredGroup>),
    /// Locked during a commit of the health or the groups. It is true once such a commit has failed.
    is_saved_wrong: Arc<Mutex<bool>>,
    /// To be queued with the next save.
    jobs: Vec<Job>,
    /// The unique values that were given out, by attribute and match key. The target may not have them yet.
    chosen: HashSet<(String, String)>,
    /// Whose the names in the intents are. The database's index of owners lacks them.
    intended: HashMap<OwnerKey, Lmid>,
}

/// What the requests of a step share.
#[derive(Clone, Copy)]
struct Line<'a> {
    connector: &'a dyn Connector,
    breaker: &'a Breaker,
}

impl Delivery {
    pub async fn begin(service: &Service, view: &View, target: &Target) -> Result<Self> {
        let store = &service.node.store;
        let saved = (store.target_health(target.id).await?, store.target_groups(target.id).await?);
        let (health, groups) = saved.clone();
        let (service, demand, revision) = (service.as_job(), Arc::new(view.demand(target)?), view.revision());
        let (is_saved_wrong, jobs, chosen, intended) = Default::default();
        Ok(Self { service, demand, revision, health, groups, saved, is_saved_wrong, jobs, chosen, intended })
    }

    fn target(&self) -> &Target {
        &self.demand.target
    }

    fn sender(&self) -> Sender {
        Sender { service: self.service.clone(), demand: self.demand.clone() }
    }

    pub fn forget_outage(&mut self) {
        self.health.outage = None;
    }

    pub fn outage(&self) -> Option<&Outage> {
        self.health.outage.as_ref()
    }

    /// Until when nothing is sent. A fresh change tries again sooner, unless that could do harm: the target has asked
    /// for the pause, or could lock the login.
    pub fn paused_until(&self, is_fresh: bool) -> Option<Instant> {
        let outage = self.outage().filter(|outage| self.demand.now < outage.until)?;
        (!is_fresh || matches!(outage.failure.kind, FailureKind::Busy | FailureKind::Credentials))
            .then_some(outage.until)
    }

    /// Works through the people in their order, and returns how many of them it has dealt with.
    pub async fn run(&mut self, people: &[Lmid], order: &Order) -> Result<usize> {
        let mut items = self.plan(people, order).await?;
        self.run_step(&mut items, order).await.map(|()| items.len())
    }

    async fn run_step(&mut self, items: &mut [Item], order: &Order) -> Result {
        let has_work = items.iter().any(Item::has_work) || !self.stale_groups(items).is_empty();
        let is_paused =
            self.target().state != TargetState::Active || self.paused_until(!order.people.is_empty()).is_some();
        if is_paused {
            items
                .iter_mut()
                .filter(|item| item.has_work())
                .for_each(|item| item.failure = Some(FailureKind::Busy.with("")));
        } else if has_work {
            self.deliver(items).await?;
        }
        for item in items.iter().filter(|item| order.erased.contains(&item.account.person) && !item.saved.is_blank()) {
            self.service.node.store.erase_again(item.account.person).await?;
        }
        self.settle(items);
        self.save(items).await
    }

    /// An item for each of the first people, until there is enough work for a step.
    async fn plan(&mut self, people: &[Lmid], order: &Order) -> Result<Vec<Item>> {
        self.health.since.get_or_insert(self.demand.now);
        self.retire_groups();
        self.hand_over_from_duplicates(people).await?;
        let (store, target, now) = (&self.service.node.store, self.target().id, self.demand.now);
        let passwords = match self.demand.details().passes_passwords {
            true => store.passed_passwords(target, people, now).await?,
            false => Vec::new(),
        };
        let (mut items, mut working) = (Vec::new(), 0);
        for account in store.accounts(target, people).await? {
            if working == ACCOUNTS_PER_STEP {
                break;
            }
            let person = account.person;
            let mut item = Item::new(account, self.demand.of(person));
            item.account.is_erased |= order.erased.contains(&person);
            let strays = order.strays.iter().filter(|(member, _)| *member == person && item.saved.handle.is_some());
            item.account.groups.extend(strays.map(|(_, role)| *role));
            item.is_resent = order.resent.contains(&person);
            if item.is_resent {
                item.account.doubt();
            }
            self.apply_threshold(&mut item, order.by_hand.contains(&person));
            item.password = passwords.iter().find(|passed| passed.person == person && item.due.is_some()).cloned();
            item.choose_step(&self.demand);
            working += usize::from(item.has_work());
            items.push(item);
        }
        Ok(items)
    }

    fn apply_threshold(&mut self, item: &mut Item, is_by_hand: bool) {
        let account = &mut item.account;
        if !Demand::is_removal(account, item.due.as_ref()) {
            account.is_cleared = false;
            return;
        }
        // A removal that is held stays so, even once the day has passed. Otherwise a drain would only be slowed down.
        let may_try = is_by_hand || account.state() != Some(OpenState::Held);
        account.is_cleared = account.is_cleared
            || account.is_erased
            || (may_try && admit_removal(&mut self.health, is_by_hand, self.demand.now));
        item.is_held = !account.is_cleared;
        if let Some(due) = item.due.as_mut().filter(|_| item.is_held) {
            due.groups.extend(&account.groups);
        }
    }

    async fn deliver(&mut self, items: &mut [Item]) -> Result {
        let breaker = Breaker::default();
        match self.service.node.connected(self.target()).await? {
            Ok(connected) => {
                let line = Line { connector: &*connected.connector, breaker: &breaker };
                self.prepare(line, &connected, items).await?;
                self.save(items).await?;
                self.sender().send_accounts(line, items).await;
                self.send_the_rest(line, items).await?;
            }
            Err(failure) => {
                breaker.call(async { Err::<(), _>(failure.clone()) }).await.ok();
                items.iter_mut().filter(|item| item.has_work()).for_each(|item| item.failure = Some(failure.clone()));
            }
        }
        self.note_outage(&breaker);
        Ok(())
    }

    fn note_outage(&mut self, breaker: &Breaker) {
        let now = self.service.now();
        match breaker.outage() {
            // Attempts that fresh changes make during a pause do not lengthen it.
            Some(failure) if failure.pause.is_none() && self.paused_until(false).is_some() => {
                self.health.outage.iter_mut().for_each(|outage| outage.failure = failure.clone());
            }
            Some(failure) => self.health.outage = Some(Outage::after(self.outage(), failure.clone(), now)),
            None if breaker.has_answered() => self.health.outage = None,
            None => {}
        }
    }

    /// Does all that has to come before the accounts are sent, except saving them.
    async fn prepare(&mut self, line: Line<'_>, connected: &Connected, items: &mut [Item]) -> Result {
        self.make_groups(line, items).await?;
        self.find_accounts(line, connected, items).await?;
        items.iter_mut().for_each(|item| item.note_intent(&self.demand));
        Ok(())
    }

    async fn send_the_rest(&mut self, line: Line<'_>, items: &mut [Item]) -> Result {
        // The references that groups still hold cannot be read from the target later.
        if items.iter().any(|item| item.account.former_references != item.saved.former_references) {
            self.save(items).await?;
        }
        self.send_memberships(line, items).await;
        self.sender().send_deletions_and_passwords(line, items).await
    }

    fn settle(&mut self, items: &mut [Item]) {
        let (now, is_active) = (self.service.now(), self.target().state == TargetState::Active);
        let resumption = is_active.then(|| self.outage().map_or(now, |outage| outage.until));
        items.iter_mut().for_each(|item| item.settle(&self.demand, resumption, now));
        let is_changed = |item: &&Item| item.account != item.saved;
        let retries = items.iter().filter(is_changed).filter_map(|item| item.account.open.as_ref()?.due_at);
        if let Some(due_at) = retries.min().filter(|due_at| is_active && *due_at <= now + NEAR_RETRY) {
            self.jobs.push(Order::retry_job(self.target().id, due_at, now));
        }
    }
}
