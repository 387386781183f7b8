//! The OpenID Connect clients through which applications sign people in.

mod audience;
mod checks;
mod claims;
mod keys;
mod machines;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use audience::Audience;
pub use claims::Claims;
pub use keys::KeyRotation;
