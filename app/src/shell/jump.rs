//! The box that finds any object by name.

use api::pickers::{Choice, Subject};

use super::workspace::Workspace;
use crate::prelude::*;

pub fn open(workspace: Workspace) {
    if !untrack(|| workspace.session.allows(Permission::Lookup)) {
        return;
    }
    let jump = move |choice: Choice| {
        workspace.close_dialog();
        if let Some(area) = Area::of(choice.link.kind) {
            workspace.open(area.object(choice.link.id));
        }
    };
    workspace.show_dialog(move || picker_dialog(text::jump(), Subject::Anything, jump));
}
