//! Choosing an object by typing a part of its name.

mod combobox;
mod dialog;
mod options;
mod popup;
mod state;

pub use combobox::Picker;
pub use dialog::{picker_dialog, picker_dialog_with};
pub use options::Command;
