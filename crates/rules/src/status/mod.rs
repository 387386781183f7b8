//! The status screen.

mod census;
mod read;

pub use census::Census;
