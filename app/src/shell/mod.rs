//! Everything around the screens: the menu, the tabs, the URL, and the frame of MyProfile.

mod app;
mod command_palette;
mod connection_status;
mod frame;
mod log_out;
mod menu;
mod navigation;
mod overlay;
mod profile_frame;
mod queue_dialog;
mod queue_sync;
mod router;
mod scroll;
mod shortcuts;
mod tab_bar;
mod tab_list;
mod tab_marks;
mod tab_panel;
mod theme;

pub use app::{profile_app, whole_app};
