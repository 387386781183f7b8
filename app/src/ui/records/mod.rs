//! Views of records that several areas show, so that those areas need not import each other.

mod history;
mod names;
mod roles;
mod units;

pub use history::{author, field_change, field_value, recent_history};
pub use names::name_of;
pub use roles::{activity_pill, role_name, role_summaries};
pub use units::{lock_pill, unit_name_and_path};
