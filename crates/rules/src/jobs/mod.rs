//! The rules for background jobs: finding the work that is due, and making its changes.

mod affected;
mod upkeep;

pub use affected::Affected;
pub use upkeep::{Reminder, Upkeep};
