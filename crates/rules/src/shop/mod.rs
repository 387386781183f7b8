//! The role shop.

mod read;
mod write;

pub use read::ShopEntry;
