//! Running queries for an actor, and keeping stored filters valid.

mod read;
mod renaming;
#[cfg(test)]
mod tests;
