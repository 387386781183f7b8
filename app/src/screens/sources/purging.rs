//! Removing an extension that should never have been imported.

use api::users::ExtensionName;
use model::check::Checker;

use crate::ui::prelude::*;

pub fn purge_action() -> Action {
    let overlay = use_overlay();
    action(text::purge_extension(), move || overlay.show_dialog(dialog)).dangerous()
}

fn dialog() -> AnyView {
    let check = |extension: &mut ExtensionName, checker: &mut Checker<'_>| {
        checker.required_line("name", &mut extension.name, COLUMN_NAME_LIMIT)
    };
    let (workspace, form) =
        (use_workspace(), Form::checked_by(&ExtensionName::default(), check).without_change_marks());
    let body = (
        muted(text::purging_explained()),
        fields((form.field("name").required().wide().text(), form.required_tick(text::cannot_be_undone()))),
    );
    let purged = move |count: usize| {
        workspace.clear_response_cache();
        workspace.finish_dialog(text::was_purged(count));
    };
    form_dialog(text::purge_extension(), form, body, text::purge_for_good(), move || {
        form.submit(api::users::purge_extension, purged)
    })
}
