//! The jobs that run deliveries: for the people of a change, for those whose retry is due, and for everyone.

use chrono::TimeDelta;
use model::Result;
use model::records::{Lmid, Target, TargetId, TargetState};
use serde_json::json;
use store::{Job, JobOutcome, OwnQueue};

use super::delivery::{ACCOUNTS_PER_STEP, Delivery};
use crate::runtime::{Order, Service, Sweep};
use crate::secrets::new_uuid;

/// The most people that a sweep deals with before it stores its position.
const PEOPLE_PER_SWEEP_TURN: u32 = 25_000;

impl Service {
    /// `None` if the target has been deleted. Take the lock first, so that the directory is no older than the accounts.
    pub(super) async fn begin_delivery(&self, id: TargetId) -> Result<Option<Delivery>> {
        let service = Self::operator(&self.node);
        let view = service.view().await?;
        let Ok(target) = view.target(id) else { return Ok(None) };
        Delivery::begin(&service, &view, target).await.map(Some)
    }

    pub(crate) async fn run_deliveries(&self, id: TargetId, jobs: &[Job]) -> Result<JobOutcome> {
        let mut all = Order::default();
        for job in jobs {
            let Order { people, by_hand, erased, resent, strays, retries } = job.payload()?;
            all.people.extend(people);
            all.by_hand.extend(by_hand);
            all.erased.extend(erased);
            all.resent.extend(resent);
            all.strays.extend(strays);
            all.retries |= retries;
        }
        let mut people: Vec<Lmid> = all.by_hand.iter().chain(all.people.difference(&all.by_hand)).copied().collect();
        while !people.is_empty() {
            let lock = self.node.lock_target(id).await?;
            let Some(mut delivery) = self.begin_delivery(id).await? else { return Ok(JobOutcome::Done) };
            people.drain(..delivery.run(&people, &all).await?);
            lock.release().await;
        }
        if all.retries {
            let lock = self.node.lock_target(id).await?;
            self.retry_due(id).await?;
            lock.release().await;
        }
        Ok(JobOutcome::Done)
    }

    async fn retry_due(&self, id: TargetId) -> Result {
        let Some(mut delivery) = self.begin_delivery(id).await? else { return Ok(()) };
        let now = self.now();
        if let Some(until) = delivery.paused_until(false) {
            return self.node.enqueue(&[Order::retry_job(id, until, now)]).await;
        }
        let people = self.node.store.due_accounts(id, now, ACCOUNTS_PER_STEP).await?;
        delivery.run(&people, &Order::default()).await?;
        if people.len() == ACCOUNTS_PER_STEP {
            self.node.enqueue(&[Order::retry_job(id, now, now)]).await?;
        }
        Ok(())
    }

    pub(crate) async fn continue_sweep(&self, id: TargetId, jobs: &[Job]) -> Result<JobOutcome> {
        let sweeps = jobs.iter().map(|job| Ok(job.payload()?)).collect::<Result<Vec<Sweep>>>()?;
        let lock = self.node.lock_target(id).await?;
        let view = self.view().await?;
        let is_active = view.target(id).is_ok_and(|target| target.state == TargetState::Active);
        // Switching it on again starts a new sweep.
        let Some(mut delivery) = self.begin_delivery(id).await?.filter(|_| is_active) else {
            return Ok(JobOutcome::Done);
        };
        let (everyone, mut sweep) = (view.lmids(), merged(&sweeps));
        if sweeps.iter().any(|sweep| sweep.is_changed) {
            delivery.forget_outage();
        }
        let mut due_at = view.now;
        if let Some(until) = delivery.paused_until(false) {
            due_at = until;
        } else {
            let (at, end) = (sweep.at.unwrap_or(everyone.start), sweep.end.unwrap_or(everyone.end));
            let people: Vec<Lmid> = (at..end.min(at + PEOPLE_PER_SWEEP_TURN)).map(Lmid).collect();
            let next = at + delivery.sweep(&people, &lock).await? as u32;
            sweep = match sweep.then_until {
                _ if next < end => Sweep { at: Some(next), ..sweep },
                Some(until) => Sweep { at: Some(everyone.start), end: Some(until), ..Sweep::default() },
                None => return Ok(JobOutcome::Done),
            };
        }
        lock.release().await;
        Ok(JobOutcome::Continue { due_at, payload: json!(sweep) })
    }

    /// Queues the retries and the reconciliation of an active target, if they are due.
    pub(crate) async fn start_due_work(&self, target: &Target) -> Result {
        let (store, id, now) = (&self.node.store, target.id, self.now());
        let has_due_group =
            store.target_groups(id).await?.values().any(|group| group.due_at.is_some_and(|at| at <= now));
        if has_due_group || !store.due_accounts(id, now, 1).await?.is_empty() {
            self.node.enqueue(&[Order::retry_job(id, now, now)]).await?;
        }
        let last =
            store.reconciliation(id).await?.map(|last| last.started_at).max(store.target_health(id).await?.since);
        let is_due = last
            .zip(target.details.reconcile_hours)
            .is_some_and(|(last, hours)| last + TimeDelta::hours(hours.into()) <= now);
        if is_due { self.start_reconciliation(id).await } else { Ok(()) }
    }

    pub(super) async fn start_reconciliation(&self, id: TargetId) -> Result {
        self.node.enqueue(&[Job::new(OwnQueue::Reconciliation(id).into(), &new_uuid(), json!({}), self.now())]).await
    }
}

/// A new sweep joins one that is under way and makes it go full circle, so that frequent changes starve nobody.
pub(super) fn merged(sweeps: &[Sweep]) -> Sweep {
    let Some(running) = sweeps.iter().find(|sweep| sweep.at.is_some()) else { return Sweep::default() };
    let is_alike =
        |sweep: &Sweep| (sweep.at, sweep.end, sweep.then_until) == (running.at, running.end, running.then_until);
    if sweeps.iter().all(is_alike) {
        *running
    } else {
        Sweep { at: running.at, then_until: running.at, ..Sweep::default() }
    }
}
