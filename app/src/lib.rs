//! The web app, in four layers. Each uses only those before it: `platform`, `ui`, `screens`, `shell`.
//!
//! Within a layer, no modules may use each other in a circle. `scripts/test lint` checks both rules.

mod platform;
mod screens;
mod shell;
mod ui;

pub use shell::{profile_app, whole_app};
