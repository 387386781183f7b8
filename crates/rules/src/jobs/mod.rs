//! What background jobs look for, and what they change.

mod affected;
mod upkeep;

pub use affected::Affected;
pub use upkeep::{Reminder, Upkeep};
