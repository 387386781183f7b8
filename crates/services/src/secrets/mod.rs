//! Passwords and tokens.

mod password_hashing;
pub mod sealing;
mod tokens;

pub use password_hashing::{HashPermit, Hasher, is_own};
pub use tokens::*;
