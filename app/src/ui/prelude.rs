//! What nearly every screen needs.

pub use super::dialogs::*;
pub use super::forms::{Form, ReasonPrompt, form_dialog, secret_dialog, secret_state, transport_settings};
pub use super::lists::*;
pub use super::overlay::{Overlay, use_overlay};
pub use super::pickers::picker_dialog;
pub use super::records::*;
pub use super::server_data::ServerData;
pub use super::templates::{Screen, search_screen};
// By name, since Leptos has an `Action` too.
pub use super::widgets::Action;
pub use super::widgets::*;
pub use super::workspace::{Tab, Workspace, open_tab_action, use_tab, use_workspace};
pub use crate::platform::prelude::*;
