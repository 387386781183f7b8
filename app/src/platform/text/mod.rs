//! Every text of the app, in each language.

mod argument;
mod audit;
mod common;
mod definitions;
mod fields;
mod governance;
mod lifecycle;
mod offline;
mod organizations;
mod people;
mod profile;
mod requests;
mod security;
mod sign_on;
mod sources;
mod targets;
mod undo;
mod values;

pub use audit::*;
pub use common::*;
pub use definitions::*;
pub use fields::field;
pub use governance::*;
pub use lifecycle::*;
pub use offline::*;
pub use organizations::*;
pub use people::*;
pub use profile::*;
pub use requests::*;
pub use security::*;
pub use sign_on::*;
pub use sources::*;
pub use targets::*;
pub use undo::*;
pub use values::*;
