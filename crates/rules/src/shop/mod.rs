//! The role shop.

mod checks;
mod read;
mod write;

pub use read::ShopEntry;
