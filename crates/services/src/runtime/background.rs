//! Running work away from the request that asked for it, and off the threads that answer searches.

use model::{Decision, Problem};
use tokio::runtime::Handle;

use super::Node;

/// For work that looks at everyone, and so stays off the threads that answer requests.
pub(crate) async fn aside<T: Send + 'static>(work: impl FnOnce() -> Decision<T> + Send + 'static) -> Decision<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Problem::Failed { cause: error.to_string() })?
}

impl Node {
    pub fn background(&self) -> Handle {
        self.options.background.clone().unwrap_or_else(Handle::current)
    }

    /// A search that looks at everyone. One runs per core, so that those of earlier keystrokes are given up unstarted.
    pub(crate) async fn scan<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Decision<T> + Send + 'static,
    ) -> Decision<T> {
        let turn = self.scans.clone().acquire_owned().await;
        aside(move || {
            let _turn = turn;
            work()
        })
        .await
    }

    /// Work that its request does not wait for: because it is long, or so that the answer's time tells nothing of it.
    pub(crate) async fn run_errand(&self, errand: impl Future<Output = Decision> + Send + 'static) {
        let share = self.errands.clone().read_owned().await;
        self.background().spawn(async move {
            if let Err(refusal) = errand.await {
                tracing::warn!("work that a request left behind came to nothing: {refusal}");
            }
            drop(share);
        });
    }

    pub async fn finish_errands(&self) {
        drop(self.errands.write().await);
    }
}
