//! The role shop.

mod checks;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::ShopEntry;
