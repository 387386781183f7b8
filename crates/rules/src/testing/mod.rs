//! What the tests of all areas share.

pub mod operations;
pub mod sandbox;
