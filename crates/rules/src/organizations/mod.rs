//! The organization tree.

mod checks;
mod read;
#[cfg(test)]
mod tests;
mod write;
