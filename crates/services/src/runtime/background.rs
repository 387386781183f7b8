//! Running slow work in the background, so that it blocks neither its own request nor other people's searches.

use model::{Problem, Result};
use tokio::runtime::Handle;

use super::Node;

/// Runs work that scans all people on a blocking thread, to keep it off the threads that answer requests.
pub(crate) async fn spawn_blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Problem::Failed { cause: error.to_string() })?
}

/// Runs work of several commits in a task of its own, so that a dropped connection cannot leave it half done.
pub(crate) async fn run_to_its_end<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::spawn(work).await.map_err(|error| Problem::Failed { cause: error.to_string() })?
}

impl Node {
    pub fn background(&self) -> Handle {
        self.options.background.clone().unwrap_or_else(Handle::current)
    }

    /// Runs a search that scans all people.
    /// Only one runs per core, so a waiting search for an earlier keystroke can be cancelled before it starts.
    pub(crate) async fn scan<T: Send + 'static>(&self, work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
        let turn = self.scans.clone().acquire_owned().await;
        spawn_blocking(move || {
            let _turn = turn;
            work()
        })
        .await
    }

    /// Runs a task without making the request wait: because it is slow, or so that the response time reveals nothing.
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
