//! What every area works with: the running node, the acting service, and the one write path.

mod background;
mod database;
mod idempotency;
mod node;
mod operation;
mod options;
mod service;
mod snapshots;
mod writing;

pub(crate) use background::aside;
pub use database::Database;
pub use idempotency::Idempotency;
pub(crate) use idempotency::RECEIPT_LIFETIME;
pub use node::Node;
pub(crate) use operation::Intent;
pub use options::{NodeOptions, Upstream};
pub(crate) use service::BATCH;
pub use service::Service;
pub(crate) use writing::Earlier;
