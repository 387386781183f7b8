//! Bulk actions.

#[cfg(test)]
mod tests;
mod write;
