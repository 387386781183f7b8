//! Importing a file, on the tab of its source.

mod card;
mod columns;
mod input;
mod questions;
mod report;

pub use card::{DATE_ORDERS, import_card};
pub use report::report;
