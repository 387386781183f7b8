//! MyProfile: what people see and change of themselves.

mod read;
mod write;

pub use read::OwnHolding;
