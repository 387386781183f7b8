//! A dialog that holds only a picker.

use api::pickers::{Choice, Subject};

use super::combobox::Picker;
use super::options::Command;
use crate::platform::prelude::*;
use crate::ui::dialogs::dialog_box;

pub fn picker_dialog(title: String, subject: Subject, choose: impl Fn(Choice) + Send + Sync + 'static) -> AnyView {
    picker_dialog_with(title, subject, Vec::new(), choose)
}

/// `commands` are offered in addition to the server's choices.
pub fn picker_dialog_with(
    title: String,
    subject: Subject,
    commands: Vec<Command>,
    choose: impl Fn(Choice) + Send + Sync + 'static,
) -> AnyView {
    let picker = view! { <Picker subject commands label=title.clone() placeholder=text::type_to_search() inline=true on_choose=Callback::new(choose) /> };
    dialog_box(title, picker)
}
