//! The OpenID Connect clients through which applications sign people in.

mod claims;
mod read;
mod write;

pub use claims::Claims;
