//! What a catalogue's tab and a unit's tab share: the pill for the type, attaching and detaching.

use api::catalogues::Attachment;

use crate::ui::prelude::*;

pub fn type_pill(catalogue_type: CatalogueType) -> AnyView {
    pill(
        if catalogue_type == CatalogueType::Standard { Tone::Info } else { Tone::Neutral },
        text::catalogue_type(catalogue_type),
    )
}

/// `catalogue` and `unit` are their names, for the notice.
pub fn attach(workspace: Workspace, attachment: Attachment, catalogue: &str, unit: &str) {
    workspace.close_dialog();
    workspace.send_write(api::catalogues::attach(attachment), text::attached(catalogue, unit));
}

pub fn detach_action(workspace: Workspace, attachment: Attachment, catalogue: &str, unit: &str) -> Action {
    let (title, consequence, success) = (
        text::detach_from(catalogue, unit),
        text::detaching_explained(catalogue, unit),
        text::detached(catalogue, unit),
    );
    action(title.clone(), move || {
        let (attachment, success) = (attachment.clone(), success.clone());
        Confirmation::new(title.clone(), consequence.clone(), text::detach()).confirm_and_send(
            *workspace,
            move || api::catalogues::detach(attachment.clone()),
            move || workspace.show_notice(success.clone()),
        );
    })
}
