//! Passwords, tokens and signing keys.

mod password_hashing;
pub mod sealing;
mod signing;
mod tokens;

pub use password_hashing::{HashPermit, Hasher, is_own};
pub use signing::{ParsedKeys, key_failed};
pub use tokens::*;
