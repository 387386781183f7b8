//! MyProfile: what people see and change of themselves.

mod checks;
mod read;
mod write;

pub use read::OwnHolding;
