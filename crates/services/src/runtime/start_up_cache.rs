//! Keeping the start-up cache close to the directory, so that a start after a kill has little to catch up on.
//!
//! This is no job in the queue, because the file belongs to one process.

use std::sync::Arc;
use std::time::{Duration, Instant};

use model::{Principal, Result};
use rules::View;
use store::Lag;

use super::Node;

const POLL_INTERVAL: Duration = Duration::from_secs(2);
const TOLERATED_ENTRIES: usize = 2000;
/// After a write, the next one waits this many times as long as it took.
const REST_FACTOR: u32 = 15;

impl Node {
    pub(crate) async fn keep_start_up_cache(self: Arc<Self>) {
        let mut rested_at = Instant::now();
        while self.store.is_own() {
            tokio::time::sleep(POLL_INTERVAL).await;
            let started_at = Instant::now();
            let is_due = |lag: Lag| match lag {
                Lag::None => false,
                Lag::Entries(entries) => entries > TOLERATED_ENTRIES && started_at >= rested_at,
                Lag::Missing => started_at >= rested_at,
            };
            match self.refresh_start_up_cache(is_due).await {
                Ok(false) => {}
                Ok(true) => rested_at = Instant::now() + started_at.elapsed() * REST_FACTOR,
                Err(refusal) => {
                    tracing::info!("the start-up cache could not be written: {refusal}");
                    rested_at = Instant::now() + Duration::from_secs(600);
                }
            }
        }
    }

    /// Call this just before closing the store. It brings the start-up cache up to date, and blocks all further commits.
    pub async fn prepare_shutdown(&self) {
        if !self.store.is_own() {
            return;
        }
        std::mem::forget(self.writing.lock().await);
        if let Err(refusal) = self.refresh_start_up_cache(|lag| lag != Lag::None).await {
            tracing::info!("the next start will take longer: {refusal}");
        }
    }

    /// Returns whether it wrote the file.
    async fn refresh_start_up_cache(&self, is_due: impl Fn(Lag) -> bool) -> Result<bool> {
        let _alone = self.caching.lock().await;
        let directory = self.directory().await?;
        let counters = directory.counters;
        if self.store.is_disk_full() || !is_due(self.store.start_up_cache_lag(counters.revision).await?) {
            return Ok(false);
        }
        let view = View::new(directory, Principal::Operator, self.now())?;
        self.store.write_start_up_cache(view, counters).await?;
        Ok(true)
    }
}
