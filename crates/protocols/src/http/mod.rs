//! What the protocols have in common.

pub mod cookie;
pub mod guard;
pub mod observe;
pub mod pending_log_out;
mod proxies;
pub mod request;
pub mod request_metrics;
pub mod runtime_routing;
mod site;

pub use site::Site;
