//! The node's copy of the directory, which follows the commits of every process.

use model::Result;
use rules::Directory;
use store::{State, StoreError};

use super::Node;

impl Node {
    /// The directory as of the latest commit by any process. Reading its contents needs a `View`, and so an actor.
    pub async fn directory(&self) -> Result<Directory> {
        let State { revision: stored, epoch } = self.store.state().await?;
        if epoch != self.epoch {
            return Err(StoreError::Replaced.into());
        }
        if self.revision() < stored && !self.store.is_disk_full() {
            let _alone = self.publishing.lock().await;
            let known = self.directory.borrow().clone();
            if known.counters.revision < stored {
                self.publish(self.store.catch_up(&known).await?);
            }
        }
        Ok(self.directory.borrow().clone())
    }

    pub(crate) fn revision(&self) -> u64 {
        self.directory.borrow().counters.revision
    }

    pub(crate) fn publish(&self, mut directory: Directory) {
        // Swap, so that the old directory is freed outside the lock and readers do not wait for that.
        self.directory.send_modify(|current| {
            if directory.counters.revision > current.counters.revision {
                std::mem::swap(current, &mut directory);
            }
        });
    }
}
