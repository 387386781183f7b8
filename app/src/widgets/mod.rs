//! The parts that screens are declared from.

mod action;
mod basics;
mod dialog;
mod history;
mod list;
mod picker;
mod picker_list;
mod roles;
mod screen;
mod search;
mod secrets;
mod states;

pub use action::{Action, action};
pub use basics::*;
pub use dialog::{Confirmation, dialog_box, dialog_buttons, form_dialog, modal, picker_dialog, picker_dialog_with};
pub use history::{author, field_change, field_value};
pub use list::{Column, List, table};
pub use picker::Picker;
pub use picker_list::Function;
pub use roles::{role_name, role_summaries};
pub use screen::{Card, Screen, card};
pub use search::search_screen;
pub use secrets::shown_once;
pub use states::*;
