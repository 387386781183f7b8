//! What the directory holds. Each `…Details` type is the part of an object that a form edits.

mod application;
mod assignment;
mod built_in;
mod business_role;
mod catalogue;
mod class;
mod configuration;
pub mod contact;
mod ids;
mod parameter;
mod password;
mod person;
mod record;
mod role;
mod source;
mod tenant;
mod unit;
mod validity;

pub use application::*;
pub use assignment::*;
pub use built_in::*;
pub use business_role::*;
pub use catalogue::*;
pub use class::*;
pub use configuration::*;
pub use ids::*;
pub use parameter::*;
pub use password::*;
pub use person::*;
pub use record::*;
pub use role::*;
pub use source::*;
pub use tenant::*;
pub use unit::*;
pub use validity::*;
