//! Modal dialogs. Those that hold a form or a picker are in `forms` and `pickers`.

mod confirmation;
mod modal;
mod secrets;

pub use confirmation::Confirmation;
pub use modal::{dialog_box, dialog_buttons, modal};
pub use secrets::{copy_action, fetch_secret, secrets_view, show_secret};
