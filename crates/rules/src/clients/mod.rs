//! The OpenID Connect clients through which applications sign people in.

mod checks;
mod claims;
mod keys;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use claims::Claims;
pub use keys::KeyRotation;
