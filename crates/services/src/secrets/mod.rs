//! Passwords and tokens.

mod password_hashing;
mod tokens;

pub use password_hashing::{Hasher, Turn, is_own};
pub use tokens::*;
