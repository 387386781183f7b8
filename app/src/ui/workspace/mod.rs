//! The open tabs, and the handle through which a screen reaches its own. The shell draws them.

mod actions;
mod forgetting;
mod queue;
mod queue_status;
mod state;
mod tab;

pub use actions::open_tab_action;
pub use queue_status::{entry_state, waiting_banner};
pub use state::{Workspace, use_workspace};
pub use tab::{Tab, use_tab};
