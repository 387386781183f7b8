//! What all service areas share: the running `Node`, the caller's `Service`, and the single write path.

mod access_jobs;
mod background;
mod batches;
mod connection_jobs;
mod connectors;
mod database;
mod idempotency;
mod job_signals;
mod memory;
mod node;
mod operation;
mod options;
mod service;
mod snapshots;
mod start_up_cache;
mod turns;
mod writing;

pub(crate) use self::connectors::{Claimants, Connected};
pub(crate) use access_jobs::{ChangedPeople, access_jobs};
pub(crate) use background::{run_to_its_end, spawn_blocking};
pub(crate) use batches::{BATCH, assignment_batches, batches};
pub(crate) use connection_jobs::{Announcement, Forgotten, Order, Sweep, consequences};
pub use database::Database;
pub(crate) use idempotency::IDEMPOTENCY_LIFETIME;
pub use idempotency::Idempotency;
pub use node::Node;
pub(crate) use operation::Operation;
pub use options::{BackupSchedule, LdapOptions, LoginProvider, NodeOptions, ProofSchedule, SignInLimits};
pub use service::Service;
pub(crate) use turns::{ConnectionLock, Turn};
pub(crate) use writing::EarlierAnswer;
