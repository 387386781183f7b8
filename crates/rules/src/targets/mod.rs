//! Targets: defining them, which accounts are due there, and what it takes to get from the confirmed state to that.

mod causes;
mod comparison;
mod due;
mod read;
mod steps;
mod threshold;
mod values;
mod write;

pub use causes::Causes;
pub use comparison::Comparison;
pub use due::{Demand, DueAccount};
pub use steps::Step;
pub use threshold::admit_removal;
pub use values::{match_key, numbered};
