//! Passwords, tokens and signing keys.

mod password_hashing;
mod proof_key;
pub mod sealing;
mod signing;
mod tokens;

pub use password_hashing::{HashPermit, Hasher, is_own};
pub use proof_key::{ProofKey, is_signed};
pub use signing::{ParsedKeys, key_failed};
pub use tokens::*;
