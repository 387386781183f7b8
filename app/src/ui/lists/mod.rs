//! Tables, and lists that are loaded page by page.

mod list;
mod table;

pub use list::List;
pub use table::{Column, table};
