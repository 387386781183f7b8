//! Running work away from the request that asked for it, and off the threads that answer searches.

use model::{Problem, Result};
use tokio::runtime::Handle;

use super::Node;

/// For work that looks at everyone, and so stays off the threads that answer requests.
pub(crate) async fn spawn_blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Problem::Failed { cause: error.to_string() })?
}

impl Node {
    pub fn background(&self) -> Handle {
        self.options.background.clone().unwrap_or_else(Handle::current)
    }

    /// A search that looks at everyone. One runs per core, so that those of earlier keystrokes are given up unstarted.
    pub(crate) async fn scan<T: Send + 'static>(&self, work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
        let turn = self.scans.clone().acquire_owned().await;
        spawn_blocking(move || {
            let _turn = turn;
            work()
        })
        .await
    }

    /// Work that its request does not wait for: because it is long, or so that the answer's time tells nothing of it.
    pub(crate) async fn background_task(&self, task: impl Future<Output = Result> + Send + 'static) {
        let share = self.background_tasks.clone().read_owned().await;
        self.background().spawn(async move {
            if let Err(refusal) = task.await {
                tracing::warn!("work that a request left behind came to nothing: {refusal}");
            }
            drop(share);
        });
    }

    pub async fn finish_background_tasks(&self) {
        drop(self.background_tasks.write().await);
    }
}
