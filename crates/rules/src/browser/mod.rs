//! The entity browser.

mod read;

pub use read::Edge;
