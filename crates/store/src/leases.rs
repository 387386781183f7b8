//! Leases: named locks that expire, shared by all processes on one database.
//!
//! A lease only avoids duplicate work. Correctness never depends on one, because every commit checks the revision.

use std::time::Duration;

use chrono::TimeDelta;
use model::records::Instant;
use surrealdb::types::Value;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use uuid::Uuid;

use crate::{Clock, Store, StoreResult, rows};

/// How long the lease of a process that died keeps others waiting.
pub(crate) const TERM: TimeDelta = TimeDelta::seconds(15);
pub const LEASE_RENEWAL: Duration = Duration::from_secs(4);

/// A held lease. It renews itself until it is released or dropped.
pub struct Lease {
    pub(crate) holder: String,
    stop: oneshot::Sender<()>,
    keeper: JoinHandle<()>,
}

impl Lease {
    /// Releases the lease. Unlike dropping, this waits until another process can take it.
    pub async fn release(self) {
        drop(self.stop);
        self.keeper.await.ok();
    }
}

fn values(name: &str, holder: &str) -> [(&'static str, Value); 2] {
    [("lease", rows::link("lease", name)), ("holder", rows::plain(holder))]
}

impl Store {
    /// Takes the lease, or returns `None` if someone else holds it.
    pub async fn lease(&self, name: &str, clock: &Clock) -> StoreResult<Option<Lease>> {
        let holder = Uuid::new_v4().to_string();
        if !self.claim(name, &holder, clock()).await? {
            return Ok(None);
        }
        let (stop, mut stopped) = oneshot::channel();
        let (store, name, own, clock) = (self.clone(), name.to_owned(), holder.clone(), clock.clone());
        let keeper = tokio::spawn(async move {
            // Errors can be ignored, because a lease that is not renewed or deleted simply expires.
            while tokio::time::timeout(LEASE_RENEWAL, &mut stopped).await.is_err() {
                store.claim(&name, &own, clock()).await.ok();
            }
            store.run("DELETE $lease WHERE holder = $holder", values(&name, &own)).await.ok();
        });
        Ok(Some(Lease { holder, stop, keeper }))
    }

    /// Waits until the lease is free, and takes it.
    pub async fn lease_when_free(&self, name: &str, clock: &Clock) -> StoreResult<Lease> {
        loop {
            match self.lease(name, clock).await? {
                Some(lease) => return Ok(lease),
                None => tokio::time::sleep(Duration::from_millis(rand::random_range(5..50))).await,
            }
        }
    }

    /// Waits until the lease is free, or until its holder renews it and so proves to be alive.
    pub async fn wait_for_stale_lease(&self, name: &str, clock: &Clock) -> StoreResult<()> {
        let end = || self.fetch::<Option<Instant>>("RETURN $lease.valid_until", values(name, ""));
        let first = end().await?;
        while first.is_some_and(|until| clock() < until) && end().await? == first {
            tokio::time::sleep(Duration::from_millis(250)).await;
        }
        Ok(())
    }

    async fn claim(&self, name: &str, holder: &str, now: Instant) -> StoreResult<bool> {
        let statement = "IF $lease.holder IN [NONE, $holder] OR $lease.valid_until <= $now { UPSERT $lease SET holder = $holder, valid_until = $until; true } ELSE { false }";
        let times = [("now", rows::instant(now)), ("until", rows::instant(now + TERM))];
        self.fetch(statement, values(name, holder).into_iter().chain(times)).await
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    fn at(seconds: i64) -> Clock {
        Arc::new(move || Instant::from_timestamp(seconds, 0).unwrap())
    }

    #[tokio::test]
    async fn a_lease_has_one_holder_until_it_is_released_or_runs_out() {
        let store = Store::prepared().await;
        let first = store.lease("jobs", &at(0)).await.unwrap().unwrap();
        assert!(store.lease("jobs", &at(14)).await.unwrap().is_none());
        assert!(store.lease("other", &at(14)).await.unwrap().is_some());

        let second = store.lease("jobs", &at(15)).await.unwrap().unwrap();
        first.release().await;
        assert!(store.lease("jobs", &at(16)).await.unwrap().is_none());
        second.release().await;
        assert!(store.lease("jobs", &at(16)).await.unwrap().is_some());
    }
}
