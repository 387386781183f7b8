//! The role shop.

mod checks;
mod product;
mod read;
#[cfg(test)]
mod tests;
mod values;
mod write;

pub use product::Product;
pub use read::ShopEntry;
