//! What background jobs look for, and what they change.

mod upkeep;

pub use upkeep::{Reminder, Upkeep};
