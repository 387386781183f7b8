//! Tables of who holds which role, and lists of roles.

mod columns;
mod rows;
#[cfg(test)]
mod tests;

pub use columns::Columns;
pub use rows::read;
