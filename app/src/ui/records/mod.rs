//! Views of records that several areas show, so that those areas need not import each other.

mod activity;
mod deliveries;
mod history;
pub mod history_item;
mod names;
mod role_shifts;
mod roles;
mod units;

pub use activity::{activity_day, status_pill};
pub use deliveries::*;
pub use history::{author, field_change, field_value, given_reason, override_in_words, recent_history};
pub use names::name_of;
pub use role_shifts::role_shifts;
pub use roles::{activity_pill, risk_pill, role_name, role_summaries, values_in_words};
pub use units::{lock_pill, unit_name_and_path};
