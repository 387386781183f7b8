//! Locks by name, for work in this process that must not overlap with other work of the same name.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use model::Result;
use model::records::TargetId;
use store::Lease;
use tokio::sync::{Mutex, OwnedMutexGuard};

use super::Node;

pub(crate) type Turn = OwnedMutexGuard<()>;

#[derive(Default)]
pub(crate) struct Turns(Mutex<HashMap<String, Weak<Mutex<()>>>>);

impl Turns {
    pub async fn take(&self, name: String) -> Turn {
        let mut locks = self.0.lock().await;
        locks.retain(|_, lock| lock.strong_count() > 0);
        let lock = locks.get(&name).and_then(Weak::upgrade).unwrap_or_default();
        locks.insert(name, Arc::downgrade(&lock));
        drop(locks);
        lock.lock_owned().await
    }
}

/// The sole right, among all nodes, to write to one target or webhook and to what is stored of it.
pub(crate) struct ConnectionLock {
    lease: Lease,
    turn: Turn,
}

impl Node {
    pub(crate) async fn lock_connection(&self, id: u32) -> Result<ConnectionLock> {
        let name = format!("connection {id}");
        let turn = self.turns.take(name.clone()).await;
        let lease = self.store.lease_when_free(&name, &self.options.clock).await?;
        Ok(ConnectionLock { lease, turn })
    }

    /// Also gives each account that an interrupted sweep was about to create its own row.
    pub(crate) async fn lock_target(&self, id: TargetId) -> Result<ConnectionLock> {
        let lock = self.lock_connection(id.0).await?;
        self.store.adopt_intents(id).await?;
        Ok(lock)
    }
}

impl ConnectionLock {
    /// Whether other work of this process waits for it.
    pub fn is_awaited(&self) -> bool {
        Arc::strong_count(Turn::mutex(&self.turn)) > 1
    }

    pub async fn release(self) {
        self.lease.release().await;
    }
}
